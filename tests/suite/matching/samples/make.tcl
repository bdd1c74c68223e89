# Makes the BREP samples: `occt-draw -b -f make.tcl`.
pload MODELING

# Drills a hole of this radius at each x and y, from the height `from` upwards.
proc drill {shape radius places {from -1}} {
  foreach {x y} $places {
    uplevel #0 "pcylinder tool $radius 50; ttranslate tool $x $y $from; bcut $shape $shape tool"
  }
}

# A plate of 120 by 60 with Ø5 holes.
proc plate {name places} {
  uplevel #0 "box plate 120 60 8"
  drill plate 2.5 $places
  uplevel #0 "save plate $name.brep"
}

proc grid {xs ys} {
  set places {}
  foreach y $ys { foreach x $xs { lappend places $x $y } }
  return $places
}

plate rows [grid {30 40 50 60 70} {20 30 40}]
plate row-of-4 [grid {20 40 60 80} 20]
plate row-of-5 [grid {20 40 60 80 100} 20]
plate row-of-6 [grid {20 32 44 56 68 80} 20]
plate one-hole {60 30}
plate two-holes {40 30 80 30}

# A disc with a bore and a circle of counterbored holes.
foreach count {6 8} {
  pcylinder flange 50 10
  drill flange 15 {0 0}
  for {set hole 0} {$hole < $count} {incr hole} {
    set turn [expr {2 * acos(-1) * $hole / $count}]
    set place [list [expr {35 * cos($turn)}] [expr {35 * sin($turn)}]]
    drill flange 3 $place
    drill flange 5 $place 6
  }
  save flange flange-of-$count.brep
}
