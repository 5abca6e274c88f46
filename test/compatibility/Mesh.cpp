// Uses every installed header of RegionMG::Mesh, to take a mesh through a file to a preconditioner.
// The argument is the file to write.

#include <RegionMG.hpp>
#include <RegionMG_Exodus.hpp>
#include <RegionMG_FindLayout.hpp>
#include <RegionMG_Mesh.hpp>
#include <RegionMG_MeshGallery.hpp>
#include <RegionMG_MeshPart.hpp>
#include <RegionMG_MeshSystem.hpp>
#include <RegionMG_Physics.hpp>
#include <Tpetra_Core.hpp>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (argc != 2) return 2;
  const auto comm = Tpetra::getDefaultComm();

  // Each rank has a lattice of 8 x 8 quadrilaterals to itself.
  std::vector<RegionMG::Connectivity<long long>> quads = {{RegionMG::ElementType::Quad4, {}}};
  for (int cell = 0; cell < 64; ++cell)
    for (const int corner : {0, 1, 10, 9})
      quads[0].nodes.push_back(81 * comm->getRank() + cell / 8 * 9 + cell % 8 + corner);
  const auto found = RegionMG::findRegionLayout(quads, *comm);
  if (found.boxes().size() != 1 || found.boxes()[0].nodes.size() != 81) return 1;

  const RegionMG::Mesh sample = RegionMG::makeSampleMesh();
  const RegionMG::MeshPart samplePart = RegionMG::distributeMesh(sample, {}, *comm);
  const std::vector<double> zeros(samplePart.ownedNodes);
  RegionMG::writeSolution(argv[1], sample, samplePart, zeros, *comm);

  const RegionMG::Mesh mesh = RegionMG::readExodus(argv[1], *comm);
  RegionMG::validateMesh(mesh);
  const auto system = RegionMG::assembleSystem(RegionMG::distributeMesh(mesh, {}, *comm),
                                               RegionMG::Physics(), comm);
  const auto M = RegionMG::CreateTpetraPreconditioner(system.A, system.layout, system.parameters);

  // A cycle that converges lowers the energy x'Ax / 2 - b'x from its value 0 at x = 0.
  Tpetra::Vector<double> x(system.b->getMap()), Ax(system.b->getMap());
  M->apply(*system.b, x);
  system.A->apply(x, Ax);
  return x.dot(Ax) / 2 < system.b->dot(x) ? 0 : 1;
}
