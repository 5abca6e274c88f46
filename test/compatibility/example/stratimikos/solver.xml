<!-- A Stratimikos list that chooses CG with RegionMG. The innermost list takes RegionMG's parameters. -->
<ParameterList>
  <Parameter name="Linear Solver Type" type="string" value="Belos"/>
  <ParameterList name="Linear Solver Types">
    <ParameterList name="Belos">
      <Parameter name="Solver Type" type="string" value="Pseudo Block CG"/>
      <ParameterList name="Solver Types">
        <ParameterList name="Pseudo Block CG">
          <Parameter name="Convergence Tolerance" type="double" value="1e-10"/>
          <Parameter name="Maximum Iterations" type="int" value="30"/>
        </ParameterList>
      </ParameterList>
    </ParameterList>
  </ParameterList>

  <Parameter name="Preconditioner Type" type="string" value="RegionMG"/>
  <ParameterList name="Preconditioner Types">
    <ParameterList name="RegionMG">
      <Parameter name="verbosity" type="string" value="none"/>
      <Parameter name="cycle type" type="string" value="V"/>
    </ParameterList>
  </ParameterList>
</ParameterList>
