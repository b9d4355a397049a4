// A shelf bracket, in mm. To mesh it: gmsh -3 bracket.geo
SetFactory("OpenCASCADE");

// The leg, the arm, and a fillet of radius 10 between them.
Box(1) = {0, 0, -35, 10, 30, 45};
Box(2) = {0, 0, 0, 120, 30, 10};
Box(3) = {10, 0, -10, 10, 30, 10};
Cylinder(4) = {20, 0, -10, 0, 30, 0, 10};
BooleanDifference(5) = {Volume{3}; Delete;}{Volume{4}; Delete;};
BooleanUnion(6) = {Volume{1}; Delete;}{Volume{2, 5}; Delete;};

// A node where a strain gauge would be.
Point(100) = {70, 15, 10};
BooleanFragments{Volume{6}; Delete;}{Point{100}; Delete;}

// Each physical group becomes a zone.
Physical Volume("STEEL") = Volume{:};
Physical Surface("WALL") = Surface In BoundingBox{-1, -1, -36, 1, 31, 11};
Physical Surface("TIP") = Surface In BoundingBox{119, -1, -1, 121, 31, 11};
Physical Point("GAUGE") = {100};

Mesh.ElementOrder = 2;
Mesh.MeshSizeMax = 9;
Mesh.MeshSizeFromCurvature = 16;
