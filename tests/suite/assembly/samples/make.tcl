# Makes the assemblies beside it: occt-draw -b -f make.tcl
pload MODELING
set degree [expr {acos(-1) / 180}]

proc combine {operation name other} {
  uplevel #0 "b$operation $name $name $other; unifysamedom $name $name; explode $name so; copy ${name}_1 $name"
}

# Adds a pin along Z, or bores a hole.
proc round {operation name x y z radius height} {
  uplevel #0 "pcylinder tool $radius $height; ttranslate tool $x $y $z"
  combine $operation $name tool
}

# A bar from the origin along X, 5 thick. Each end has a hole, or a pin that stands 5 proud of a face.
proc link {name length first second} {
  uplevel #0 "box $name -7 -7 0 [expr {$length + 14}] 14 5"
  foreach x [list 0 $length] end [list $first $second] {
    if {$end eq "hole"} { round cut $name $x 0 -1 3 7 } else { round fuse $name $x 0 [expr {$end eq "up" ? 5 : -5}] 3 5 }
  }
}

proc lay {name x y z towards_x towards_y} {
  set angle [expr {atan2($towards_y - $y, $towards_x - $x) / $::degree}]
  uplevel #0 "trotate $name 0 0 0 0 0 1 $angle; ttranslate $name $x $y $z"
}

proc keep {file args} { uplevel #0 "compound $args all; save all $file" }

# Ground 100, crank 30 at 60 degrees, coupler 90, rocker 70.
set bx [expr {30 * cos(60 * $degree)}]; set by [expr {30 * sin(60 * $degree)}]
set span [expr {hypot(100 - $bx, $by)}]
set rise [expr {acos((90**2 + $span**2 - 70**2) / (2 * 90 * $span)) + atan2(-$by, 100 - $bx)}]
set cx [expr {$bx + 90 * cos($rise)}]; set cy [expr {$by + 90 * sin($rise)}]
box ground -15 -15 -5 130 30 5
round fuse ground 0 0 0 3 5
round fuse ground 100 0 0 3 5
link crank 30 hole up;      lay crank 0 0 0 $bx $by
link coupler 90 hole hole;  lay coupler $bx $by 5 $cx $cy
link rocker 70 hole up;     lay rocker 100 0 0 $cx $cy
keep four-bar.brep ground crank coupler rocker

# The same with names, as the manual's example.
pload XDE OCAF
XNewDoc document
set top [XAddShape document all 1]
SetName document $top four-bar
foreach part [lrange [XGetTopLevelShapes document] 1 end] name {frame crank coupler rocker} { SetName document $part $name }
WriteStep document ../../../../examples/parts/four-bar.step

# The same crank, and a block that runs in a groove.
set sx [expr {$bx + sqrt(90**2 - $by**2)}]
box ground -15 -20 -10 160 40 10
box tool 45 -10 -5 110 20 6; combine cut ground tool
round fuse ground 0 0 0 3 5
box slider [expr {$sx - 12}] -10 -5 24 20 10
round fuse slider $sx 0 5 3 5
link rod 90 hole hole; lay rod $bx $by 5 $sx 0
keep slider-crank.brep ground crank rod slider

# Two chains of two links, at right angles, between a base and a top. The second chain is made of instances.
box base -20 -20 -8 40 40 16
box top -15 -15 52 30 30 16
foreach {block y z} {base 20 0 top 15 60} {
  foreach turn {0 90} {
    pcylinder tool 3 5; trotate tool 0 0 0 1 0 0 -90; ttranslate tool 0 $y $z; trotate tool 0 0 0 0 0 1 $turn
    combine fuse $block tool
  }
}
link lower 50 hole down; lay lower 0 0 20 40 -30
link upper 50 hole hole; lay upper 40 -30 15 0 -60
foreach name {lower upper} {
  trotate $name 0 0 0 1 0 0 -90
  copy $name ${name}_copy; trotate ${name}_copy 0 0 0 0 0 1 90
}
keep sarrus.brep base top lower upper lower_copy upper_copy

# A table with one of each on it: a ball stud, a roller, a block, a block that hovers, a pin that is flush in its hole,
# two headed pins with clearance, and a countersunk plug.
box table 0 0 -10 200 60 10
psphere tool 6; ttranslate tool 15 30 0; combine cut table tool
psphere stud 6; round fuse stud 0 0 0 2 15; box tool -4 -4 15 8 8 4; combine fuse stud tool; ttranslate stud 15 30 0
pcylinder roller 5 20; trotate roller 0 0 0 1 0 0 -90; ttranslate roller 40 20 5
box block 55 20 0 10 20 8
box hovering 75 20 1 10 20 9
round cut table 100 30 -11 4 12
pcylinder flush 4 12; trotate flush 0 0 0 0 0 1 7; ttranslate flush 100 30 0; ttranslate flush 0 0 -12
round cut table 125 30 -11 3.3 12
round cut table 150 30 -11 3.3 12
pcylinder bolt 3 15; ttranslate bolt 0 0 -15; round fuse bolt 0 0 0 5 4; copy bolt second
ttranslate bolt 125 30 0; ttranslate second 150 30 0
pcone plug 3 8 10; ttranslate plug 180 30 -10; tcopy plug tool; combine cut table tool
keep table.brep table stud roller block hovering flush bolt second plug

# A ball on a lump of spline, which only `Rigid` can place beside the block.
box block 0 20 0 10 10 10
psphere lump 4; ttranslate lump 0 0 5
psphere tool 10; nurbsconvert tool tool; deform tool tool 1 0.7 0.4; combine fuse lump tool
keep lump.brep block lump

# A cylinder's three faces, unsewn, each as a product of its own.
pcylinder can 5 10
foreach face [explode can f] { tcopy $face $face }
compound can_1 can_2 can_3 skin
param write.step.assembly 1
stepwrite a skin skin.step
