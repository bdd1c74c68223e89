# Constrains a box, tilts one face, and diagnoses the result. With flexion installed in PREFIX:
#   LD_LIBRARY_PATH=PREFIX/lib CSF_FlexionPluginDefaults=PREFIX/share/flexion occt-draw -b -f tilt.tcl
pload MODELING
pload -FlexionPlugin FLEXION

box b 30 20 10
explode b f

flexmodel m b
flexadd m distance b_1 b_2 30
flexadd m distance b_3 b_4 20
flexadd m distance b_5 b_6 10
flexadd m {Per(F1, F3)
           Per(F1, F5)
           Per(F3, F5)}
puts [flexanalyze m]
puts "A right angle between b_2 and b_6 would repeat: [flexprobe m perpendicular b_2 b_6]\n"

explode b_2 e
flextilt tilted b b_2 b_2_1 15 -history h
puts [flexupdate edited m tilted -history h]
puts [flexanalyze edited]
puts "The parts are the shapes [lsort [directory edited_part_*]]\n"

puts [flexrepair mended edited]
puts [flexanalyze mended]
