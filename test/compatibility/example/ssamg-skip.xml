<!-- SSAMG that relaxes each part once per full coarsening. -->
<ParameterList name="RegionMG">
  <Parameter name="structured: algorithm" type="string" value="SSAMG"/>
  <Parameter name="ssamg: skip" type="bool" value="true"/>
</ParameterList>
