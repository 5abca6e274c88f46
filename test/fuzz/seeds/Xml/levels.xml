<?xml version="1.0"?>
<!-- a comment -->
<ParameterList name="MueLu">
  <Parameter name="max levels" type="int" value="3"/>
  <Parameter name="coarse: max size" type="long long" value="30"/>
  <Parameter name="grid: dimensions" type="Array(int)" value="{4, 4}"/>
  <Parameter name="repartition: enable" type="bool" value="true"/>
  <ParameterList name="level 1">
    <Parameter name="smoother: type" type="string" value="RELAXATION"/>
    <ParameterList name="smoother: params">
      <Parameter name="relaxation: damping factor" type="double" value="0.8"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
