<!-- A file in MueLu's short form. RegionMG reads it as it is. -->
<ParameterList name="MueLu">
  <Parameter name="max levels" type="int" value="10"/>
  <Parameter name="coarse: max size" type="int" value="500"/>
  <Parameter name="multigrid algorithm" type="string" value="sa"/>
  <Parameter name="smoother: type" type="string" value="CHEBYSHEV"/>
  <ParameterList name="smoother: params">
    <Parameter name="chebyshev: degree" type="int" value="2"/>
  </ParameterList>
</ParameterList>
