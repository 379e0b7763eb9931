<?xml version = "1.0" encoding="UTF-8" standalone="yes"?>
<CPLEXSolution version="1.2">
 <header problemName="model.lp" objectiveValue="7.25" solutionStatusString="integer optimal solution"/>
 <linearConstraints>
  <constraint name="a" index="0" slack="0"/>
 </linearConstraints>
 <variables>
  <variable name="link_1_2" index="0" value="1"/>
  <variable name="link_2_3" index="1" value="-0"/>
  <variable name="link_3_Old.20Town" index="2" value="0.99999999999999989"/>
  <variable name="link_1_M.C3.BChle" index="3" value="0"/>
  <variable name="flow_1_2" index="4" value="0.5"/>
 </variables>
</CPLEXSolution>
