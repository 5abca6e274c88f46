<!-- SSAMG with l1-Jacobi, weighted by 1.5, on every level. -->
<ParameterList name="RegionMG">
  <Parameter name="structured: algorithm" type="string" value="SSAMG"/>
  <Parameter name="ssamg: skip" type="bool" value="false"/>
</ParameterList>
