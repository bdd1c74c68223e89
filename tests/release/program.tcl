# Uses every DRAW command of the first release. Run it in files/.
pload MODELING
pload -FlexionPlugin FLEXION
proc expect {pattern text} { if {![string match $pattern $text]} { error "$text is not $pattern" } }

restore part.brep part
restore part-edited.brep edited
explode part f
flexmodel m part
expect {C1 * depth *} [flexadd m -file typed.gcs]
expect {*"state": "well-constrained"*} [flexanalyze m -json]
expect thickness [flexprobe m distance part_5 F3 10]
expect {*depth*45*} [flexupdate carried m edited]

flexset m thickness 12
flexset m thickness -lock
expect {*thickness*1.2 cm locked*} [flexlist m]
flexset m thickness -unlock
flexremove m depth
expect 0 [flexrigid m part_4 F10]
expect *F10* [flexanalyze m -parts piece]
expect 1 [llength [explode piece_2 f]]
expect *add* [flexrepair mended m]
expect 1 [flexrigid mended F4 F10]

box b 3 2 1
explode b f
flexmodel m b
expect C1 [flexadd m distance b_5 b_6 1]
expect C2 [flexadd m {Per(F1, F3)}]
flexadd m -relations
flexpush taller b b_6 4 -history h
expect {*C1*5*} [flexupdate carried m taller -history h]
explode b_6 e
flextilt tilted b b_6 b_6_1 10 -history h
expect *C1* [flexupdate carried m tilted -history h]
expect {*delete C1*} [flexupdate carried m b -map b_1 b_1 b_3 b_3]
flexmodel m b
flexadd m -infer
expect 1 [flexrigid m b_1 b_6]
puts "program done"
