# Builds bracket.step, edits it, and writes bracket-edited.step. Run it here with the plugin on the path:
#   occt-draw -b -f make_bracket.tcl
pload MODELING DATAEXCHANGE
pload -FlexionPlugin FLEXION

# Names the face or edge (f or e) of a shape that touches a point.
proc at {name shape type x y z} {
  uplevel #0 vertex probe $x $y $z
  foreach piece [uplevel #0 explode $shape $type] {
    uplevel #0 distmini gap probe $piece
    if {[uplevel #0 dval gap_val] < 1e-6} { return [uplevel #0 copy $piece $name] }
  }
  error "nothing is at $x $y $z"
}

# A plate whose left end slopes, with a groove near its right end and a pocket.
polyline side 0 0 0  120 0 0  120 0 10  4 0 10  0 0 0
mkplane side side
prism plate side 0 70 0
box groove 100 0 6 10 70 4
box pocket 40 28 5 30 14 5
bcut plate plate groove
bcut plate plate pocket

# Four counterbored holes.
foreach {x y} {18 12  18 58  88 12  88 58} {
  pcylinder hole 3 10
  pcylinder counterbore 5 3
  ttranslate hole $x $y 0
  ttranslate counterbore $x $y 7
  bcut plate plate hole
  bcut plate plate counterbore
}

# Two lugs, whose flanks lean by 20 degrees and run tangent into the round end.
set c [expr {cos(acos(-1) / 9)}]
set s [expr {sin(acos(-1) / 9)}]
set foot [expr {12 / $c + 28 * $s / $c}]
foreach y {15 47} {
  profile outline O 55 $y 38 P 0 -1 0 1 0 0 F -$foot -28 TT $foot -28 TT [expr {12 * $c}] [expr {12 * $s}] C 12 140
  prism lug outline 0 8 0
  plane axis 55 0 38 0 1 0
  pcylinder bore axis 6 70
  bcut lug lug bore
  bfuse plate plate lug
}
unifysamedom bracket plate
testwritestep bracket.step bracket

# The edit: push the groove's far wall out through the end, and stand the sloping end upright.
at wall bracket f 110 35 8
flexpush pushed bracket wall -10
at slope pushed f 2 35 5
at hinge pushed e 0 35 0
flextilt edited pushed slope hinge [expr {atan(0.4) * 45 / atan(1)}]
testwritestep bracket-edited.step edited
