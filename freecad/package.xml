<?xml version="1.0" encoding="UTF-8" standalone="no" ?>
<package format="1" xmlns="https://wiki.freecad.org/Package_Metadata">
  <name>Flexion</name>
  <description>Makes any solid parametric, and says whether it is well-, under- or over-constrained.</description>
  <version>0.1.0</version>
  <date>2026-12-20</date>
  <maintainer email="">The flexion project</maintainer>
  <license>MIT</license>
  <license>Apache-2.0</license>
  <icon>icons/flexion.svg</icon>
  <content>
    <workbench>
      <classname>FlexionWorkbench</classname>
      <subdirectory>./</subdirectory>
      <freecadmin>0.20.0</freecadmin>
    </workbench>
  </content>
</package>
