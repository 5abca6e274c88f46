<!-- The hybrid classical multigrid of Thomas, Carr, Swirydowicz and Day, for ill-conditioned
     pressure systems. Its smoothers replace triangular solves by Jacobi sweeps.
     doc/algebraic.md has the command and the figures. -->
<ParameterList name="RegionMG">
  <Parameter name="structured: algorithm" type="string" value="none"/>
  <Parameter name="multigrid algorithm" type="string" value="classical"/>
  <Parameter name="classical: strength threshold" type="double" value="0.25"/>
  <Parameter name="classical: interpolation" type="string" value="MM-ext+i"/>

  <!-- Polynomial Gauss-Seidel, on every level that says nothing else. -->
  <Parameter name="smoother: type" type="string" value="RELAXATION"/>
  <ParameterList name="smoother: params">
    <Parameter name="relaxation: type" type="string" value="Two-stage Gauss-Seidel"/>
    <Parameter name="relaxation: sweeps" type="int" value="2"/>
    <Parameter name="relaxation: inner sweeps" type="int" value="2"/>
  </ParameterList>

  <!-- Scaled incomplete factors on the two finest levels. -->
  <ParameterList name="level 0">
    <Parameter name="smoother: type" type="string" value="RUIZ-ILUT"/>
    <ParameterList name="smoother: params">
      <Parameter name="relaxation: sweeps" type="int" value="2"/>
    </ParameterList>
  </ParameterList>
  <ParameterList name="level 1">
    <Parameter name="smoother: type" type="string" value="RUIZ-ILUT"/>
    <ParameterList name="smoother: params">
      <Parameter name="relaxation: sweeps" type="int" value="2"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
