# Makes the samples: `occt-draw -b -f make.tcl`. Each part is built twice, the second time with other dimensions.
pload MODELING

proc rod {name radius x y z height} {
  uplevel #0 "pcylinder $name $radius $height; ttranslate $name $x $y $z"
}

# The edges of s whose boxes pass a test on $x, $y and $z (the middle) and $dx, $dy and $dz (the size).
proc edges {test} {
  set found {}
  foreach edge [uplevel #0 explode s e] {
    lassign [uplevel #0 bounding $edge -optimal] x0 y0 z0 x1 y1 z1
    foreach axis {x y z} {
      set $axis [expr ([set ${axis}0] + [set ${axis}1]) / 2]
      set d$axis [expr [set ${axis}1] - [set ${axis}0]]
    }
    if $test { lappend found $edge }
  }
  return $found
}

proc round_edges {radius test} {
  uplevel #0 blend s s [join [lmap edge [edges $test] { list $radius $edge }]]
}

proc keep {name} {
  uplevel #0 "unifysamedom s s; writebrep s $name.brep -triangles 0"
}

proc flange {name outer thick circle hole fillet} {
  rod s [expr $outer / 2.] 0 0 0 $thick
  rod t 20 0 0 0 35
  uplevel #0 "bfuse s s t; unifysamedom s s"
  round_edges $fillet "abs(\$z - $thick) < 0.01 && abs(\$dx - 40) < 0.1"
  rod t 12 0 0 -1 50
  uplevel #0 bcut s s t
  for {set copy 0} {$copy < 5} {incr copy} {
    rod t [expr $hole / 2.] [expr $circle / 2.] 0 -1 30
    rod u 6.5 [expr $circle / 2.] 0 [expr $thick - 4] 10
    uplevel #0 "bfuse t t u; trotate t 0 0 0 0 0 1 [expr 10 + 72 * $copy]; bcut s s t"
  }
  keep $name
}

proc tray {name length wall corner pitch} {
  uplevel #0 "box s $length 60 25; box t $wall $wall 10 [expr $length - 2 * $wall] [expr 60 - 2 * $wall] 30; bcut s s t"
  round_edges $corner {$dz > 14 && $dz < 16}
  for {set copy 0} {$copy < 3} {incr copy} {
    set x [expr 25 + $pitch * $copy]
    rod t 2.25 $x 30 -1 20
    uplevel #0 "pcone u 5.5 0 5.5; ttranslate u $x 30 -1; bcut s s t; bcut s s u"
  }
  keep $name
}

proc shaft {name middle key chamfer} {
  rod s 9 0 0 $chamfer [expr 90 - $chamfer]
  rod t [expr $middle / 2.] 0 0 20 50
  uplevel #0 "pcone u [expr 9 - $chamfer] 9 $chamfer; bfuse s s t; bfuse s s u; trotate s 0 0 0 0 0 1 90"
  rod t [expr $key / 2.] 0 0 0 10
  rod u [expr $key / 2.] -20 0 0 10
  uplevel #0 "box v -20 [expr -$key / 2.] 0 20 $key 10; bfuse t t v; bfuse t t u; unifysamedom t t"
  uplevel #0 "trotate t 0 0 0 0 1 0 90; ttranslate t [expr $middle / 2. - 3] 0 32; bcut s s t"
  keep $name
}

# A post on a slope, whose fillet is a spline, and a pocket for a nut under it.
proc post {name fillet} {
  uplevel #0 "box s 50 40 30; box t -20 -5 0 100 50 40; trotate t 0 0 0 0 1 0 -12; ttranslate t 0 0 9; bcut s s t"
  rod t 8 22 20 1 29
  uplevel #0 "bfuse s s t; unifysamedom s s"
  round_edges $fillet {$dx > 15 && $dx < 17 && $dz > 1}
  rod t 2.5 22 20 -1 40
  set corners [join [lmap step {0 1 2 3 4 5 0} {
    set angle [expr acos(-1) / 3 * $step]
    list [expr 22 + 8 / sqrt(3) * cos($angle)] [expr 20 + 8 / sqrt(3) * sin($angle)] -1
  }]]
  uplevel #0 "bcut s s t; polyline t $corners; mkplane t t; prism t t 0 0 5; bcut s s t"
  keep $name
}

flange flange 100 12 76 8 3
flange flange-changed 106 14 80 7 2
tray tray 90 8 5 16
tray tray-changed 100 6.5 7 18
shaft shaft 28 6 1
shaft shaft-changed 31 7 1.6
post post 2.5
exit
