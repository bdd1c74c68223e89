# Makes hinge.step: occt-draw -b -f hinge.tcl. Two pins stand in a plate, and a lever turns about one.
pload MODELING OCAF XDE
box plate 0 0 0 40 20 5
box lever 6 6 5 8 30 3
pcylinder pin 2 12
XNewDoc D
set whole [XNewShape D]; SetName D $whole hinge
set pins [XNewShape D]; SetName D $pins pins
foreach x {10 30} { copy pin pin$x; ttranslate pin$x $x 10 -2; bcut plate plate pin$x }
bcut lever lever pin10
foreach name {plate lever pin} { SetName D [XAddShape D $name 0] $name }
XAddComponent D $whole plate
XAddComponent D $whole lever
XAddComponent D $pins pin10
XAddComponent D $pins pin30
# The page must show a name as text.
SetName D $pins:2 {<img src=x>}
XUpdateAssemblies D
XGetShape both D $pins
XAddComponent D $whole both
XUpdateAssemblies D
param write.surfacecurve.mode 0
WriteStep D hinge.step
