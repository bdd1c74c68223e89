# Makes the BREP samples: `occt-draw -b -f make.tcl`. The shape has every kind of table, and a part placed twice.
pload MODELING
pcylinder pin 2 5
pcone tip 2 1 3
ptorus ring 5 1 30 60 20
bsplinecurve spline 2 2 0 3 1 3  0 0 0 1  1 2 0 2  3 0 0 1
trim piece spline 0.1 0.9
extsurf wall piece 0 0 1
trim wall wall 0.1 0.9 0 2
mkface sheet wall
beziersurf patch 2 3  0 0 0  1 0 0  0 1 1  1 1 2  0 2 0  1 2 0
convert net patch
offset skin net 0.1
mkface shell skin
mkface bezier patch
ellipse oval 0 0 9 3 2
mkedge rim oval
incmesh tip 2 -a 120
copy pin second
ttranslate second 10 0 0
trotate second 0 0 0 0 1 0 30
compound pin second tip ring sheet shell bezier rim all
foreach version {1 2 3} { writebrep all text-$version.brep -binary 0 -version $version -normals [expr {$version == 3}] }
foreach version {1 2 3 4} { writebrep all binary-$version.brep -binary 1 -version $version -normals [expr {$version == 4}] }

# A block with a countersunk hole, Ø10 at the rim.
box block -10 -10 0 20 20 10
pcylinder hole 2 10
pcone sink 2 5 3
ttranslate sink 0 0 7
bcut drilled block hole
bcut sunk drilled sink
writebrep sunk countersink.brep -version 1 -triangles 0
