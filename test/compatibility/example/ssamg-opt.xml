<!-- SSAMG for six coarsenings, which leave a 64th of the rows; then classical AMG. -->
<ParameterList name="RegionMG">
  <Parameter name="structured: algorithm" type="string" value="SSAMG"/>
  <Parameter name="ssamg: skip" type="bool" value="true"/>
  <Parameter name="structured: max levels" type="int" value="7"/>
  <Parameter name="multigrid algorithm" type="string" value="classical"/>
</ParameterList>
