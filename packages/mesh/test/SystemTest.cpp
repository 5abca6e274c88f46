#include <cmath>

#include "RegionMG_Exodus.hpp"
#include "RegionMG_MeshGallery.hpp"
#include "RegionMG_MeshSystem.hpp"
#include "RegionMG_TestData.hpp"
#include "TestMeshes.hpp"

namespace RegionMG::Test {
namespace {

using Vector = Tpetra::Vector<double>;

/// Conjugate gradients with diagonal scaling, which shares nothing with the multigrid solver.
Vector solve(const MeshSystem& system) {
  const auto map = system.b->getMap();
  Vector x(map), r(*system.b, Teuchos::Copy), z(map), p(map), q(map), scale(map);
  system.A->getLocalDiagCopy(scale);
  scale.reciprocal(scale);
  const double goal = 1e-13 * r.norm2();
  double previous = 1;
  for (int iteration = 0; iteration < 5000 && r.norm2() > goal; ++iteration) {
    z.elementWiseMultiply(1, scale, r, 0);
    const double current = r.dot(z);
    p.update(1, z, current / std::exchange(previous, current));
    system.A->apply(p, q);
    const double step = current / p.dot(q);
    x.update(step, p, 1);
    r.update(-step, q, 1);
  }
  EXPECT_LE(r.norm2(), goal);
  return x;
}

Vector sample(const MeshSystem& system, const MeshPart& part,
              const std::function<Point(const Point&)>& field) {
  Vector values(system.b->getMap());
  const int unknowns = static_cast<int>(values.getGlobalLength() / part.globalNodes);
  const auto data = values.getDataNonConst();
  for (int row = 0; row < data.size(); ++row)
    data[row] = field(part.points[row / unknowns])[row % unknowns];
  return values;
}

double errorOf(const MeshPart& part, const Physics& physics) {
  const MeshSystem system = assembleSystem(part, physics, world());
  Vector error = solve(system);
  error.update(-1, sample(system, part, physics.fixedValue), 1);
  return error.normInf();
}

struct Filling {
  const char* name;
  int dimension;
  std::optional<ElementType> type;
};

class EveryElement : public testing::TestWithParam<Filling> {
 protected:
  static MeshPart part(int refinements) {
    const Mesh mesh = filledBox(GetParam().dimension, GetParam().type, 3, refinements);
    return distributeMesh(scrambled(mesh, refinements), {refinements, {}}, *world());
  }
  static std::array<Physics, 2> bothPhysics() {
    return {Physics(), Physics::elasticity(GetParam().dimension)};
  }
};

TEST_P(EveryElement, LinearFieldsAreExact) {
  for (const int refinements : {0, 1, 2})
    for (Physics physics : bothPhysics()) {
      physics.load = {};
      physics.fixedValue = [](const Point& p) {
        return Point{1 + 2 * p[0] - p[1] + 3 * p[2], p[0] + 4 * p[1] - p[2],
                     2 - p[0] + p[1] + p[2]};
      };
      EXPECT_LT(errorOf(part(refinements), physics), 1e-10) << refinements << " refinements";
    }
}

TEST_P(EveryElement, ErrorFallsWithRefinementUnderALoad) {
  // For u = (y², x² + xy, 0), -Δu₁ = -2, and the body force is -μ Δu - (λ + μ) ∇ div u.
  const double mu = 1 / 2.6, lambda = 0.3 / (1.3 * 0.4);
  for (Physics physics : bothPhysics()) {
    const bool poisson = physics.equation == Physics::Equation::Poisson;
    physics.load = poisson ? Point{-2, 0, 0} : Point{-2 * mu - (lambda + mu), -2 * mu, 0};
    physics.fixedValue = [](const Point& p) { return Point{p[1] * p[1], p[0] * (p[0] + p[1]), 0}; };
    const double coarse = errorOf(part(0), physics), fine = errorOf(part(2), physics);
    EXPECT_LT(fine, coarse / 2);
    EXPECT_LT(fine, 1.0 / (12 * 12)) << "the error is above h²";
  }
}

TEST_P(EveryElement, MatrixIsSymmetric) {
  for (const Physics& physics : bothPhysics()) {
    const MeshSystem system = assembleSystem(part(1), physics, world());
    Vector x(system.b->getMap()), product(x.getMap()), transposed(x.getMap());
    x.randomize();
    system.A->apply(x, product);
    system.A->apply(x, transposed, Teuchos::TRANS);
    transposed.update(-1, product, 1);
    EXPECT_LT(transposed.normInf(), 1e-12 * product.normInf());
  }
}

INSTANTIATE_TEST_SUITE_P(
    Assembly, EveryElement,
    testing::Values(Filling{"Tri3", 2, ElementType::Tri3}, Filling{"Quad4", 2, ElementType::Quad4},
                    Filling{"Mixed2D", 2, {}}, Filling{"Tet4", 3, ElementType::Tet4},
                    Filling{"Pyramid5", 3, ElementType::Pyramid5},
                    Filling{"Wedge6", 3, ElementType::Wedge6},
                    Filling{"Hex8", 3, ElementType::Hex8}, Filling{"Mixed3D", 3, {}}),
    [](const auto& test) { return test.param.name; });

TEST(Assembly, ABarUnderItsOwnWeightStretchesAsInTheory) {
  // With ν = 0 the exact u = x - x²/2 is one-dimensional, and the nodes take its values.
  const MeshPart part =
      distributeMesh(makeBrick({5, 3, 3}, {1, 1, 1}, *world()), {1, {"left"}}, *world());
  Physics physics = Physics::elasticity(3);
  physics.poissonsRatio = 0;
  physics.load = {1, 0, 0};
  physics.fixedValue = [](const Point& p) { return Point{p[0] - p[0] * p[0] / 2, 0, 0}; };
  EXPECT_LT(errorOf(part, physics), 1e-10);

  MeshSystem system = assembleSystem(part, physics, world());
  EXPECT_EQ(system.parameters.get<int>("number of equations"), 3);
  const auto coordinates = system.parameters.sublist("user data")
                               .get<Teuchos::RCP<Tpetra::MultiVector<double>>>("Coordinates");
  EXPECT_EQ(3 * coordinates->getLocalLength(), system.b->getLocalLength());
  EXPECT_NEAR(coordinates->getVector(2)->meanValue(), 0.5, 1e-12);
}

TEST(Assembly, RanksWithoutCellsTakePart) {
  const MeshPart part =
      distributeMesh(makeBrick({2, 2, 1}, {1, 1, 1}, *world()), {0, {"left"}}, *world());
  EXPECT_NEAR(solve(assembleSystem(part, {}, world())).normInf(), 0.5, 1e-12);
}

TEST(RealMeshes, GiveThePublishedLargestValue) {
  REGIONMG_SKIP_WITHOUT_DATA();
  const std::vector<std::pair<std::string, double>> published = {
      {"square_4blocks.e", 7.38169659e-02},   {"quad_tri.exo", 7.36895975e-02},
      {"hole.exo", 7.35656494e+00},           {"boreMesh.exo", 1.25242996e-01},
      {"SimpleShearMesh.e", 1.78816449e-05},  {"pincell.e", 1.02288804e-01},
      {"notched-cylinder.g", 5.18920691e-05}, {"8-block.g", 6.25554570e-02}};
  for (const auto& [name, largest] : published) {
    const Mesh mesh = readExodus(testDataFile("meshes/" + name), *world());
    const MeshSystem system = assembleSystem(distributeMesh(mesh, {}, *world()), {}, world());
    EXPECT_NEAR(solve(system).normInf() / largest, 1, 1e-7) << name;
  }
}

}  // namespace
}  // namespace RegionMG::Test
