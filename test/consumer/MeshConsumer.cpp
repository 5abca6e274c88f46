// Takes a mesh through a file to a preconditioner, linked with RegionMG::Mesh alone.

#include <RegionMG.hpp>
#include <RegionMG_Exodus.hpp>
#include <RegionMG_MeshGallery.hpp>
#include <RegionMG_MeshSystem.hpp>
#include <Tpetra_Core.hpp>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (argc != 2) return 2;
  const auto comm = Tpetra::getDefaultComm();

  const RegionMG::Mesh sample = RegionMG::makeSampleMesh();
  const RegionMG::MeshPart samplePart = RegionMG::distributeMesh(sample, {}, *comm);
  const std::vector<double> zeros(samplePart.ownedNodes);
  RegionMG::writeSolution(argv[1], sample, samplePart, zeros, *comm);

  const RegionMG::Mesh mesh = RegionMG::readExodus(argv[1], *comm);
  const auto system = RegionMG::assembleSystem(RegionMG::distributeMesh(mesh, {}, *comm), {}, comm);
  const auto M = RegionMG::CreateTpetraPreconditioner(system.A, system.layout, system.parameters);

  // A cycle that converges lowers the energy x'Ax / 2 - b'x from its value 0 at x = 0.
  Tpetra::Vector<double> x(system.b->getMap()), Ax(system.b->getMap());
  M->apply(*system.b, x);
  system.A->apply(x, Ax);
  return x.dot(Ax) / 2 < system.b->dot(x) ? 0 : 1;
}
