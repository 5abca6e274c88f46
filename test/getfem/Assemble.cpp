// Writes a matrix that GetFEM has numbered and assembled: Assemble CASE FILE.
#include <getfem/getfem_generic_assembly.h>
#include <getfem/getfem_regular_meshes.h>

#include <fstream>
#include <iomanip>
#include <iostream>

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "Usage: " << argv[0] << " box|notched|elasticity FILE\n";
    return 2;
  }
  const std::string name = argv[1];
  const bool elastic = name == "elasticity";
  getfem::mesh mesh;
  getfem::regular_unit_mesh(mesh, {14, 14, 14}, bgeot::parallelepiped_geotrans(3, 1));
  if (name == "notched") {
    const dal::bit_vector cells = mesh.convex_index();
    for (dal::bv_visitor cell(cells); !cell.finished(); ++cell) {
      const auto centre = gmm::mean_value(mesh.points_of_convex(cell));
      if (centre[0] > 0.5 && centre[1] > 0.5) mesh.sup_convex(cell, true);
    }
  }
  // It orders the cells by Cuthill-McKee, and numbers the unknowns as it meets them.
  mesh.optimize_structure(true);
  getfem::mesh_fem space(mesh, elastic ? 3 : 1);
  space.set_classical_finite_element(1);
  getfem::mesh_im quadrature(mesh);
  quadrature.set_integration_method(3);

  const std::size_t rows = space.nb_dof();
  const getfem::model_real_plain_vector u(rows);
  getfem::ga_workspace workspace;
  workspace.add_fem_variable("u", space, gmm::sub_interval(0, rows), u);
  workspace.add_expression(
      elastic ? "Div_Test2_u*Div_Test_u + 2*Sym(Grad_Test2_u):Grad_Test_u + Test2_u.Test_u"
              : "Grad_Test2_u.Grad_Test_u + Test2_u*Test_u",
      quadrature);
  workspace.assembly(2);
  const getfem::model_real_sparse_matrix& A = workspace.assembled_matrix();

  std::ofstream file(argv[2]);
  file << "%%MatrixMarket matrix coordinate real general\n"
       << rows << ' ' << rows << ' ' << gmm::nnz(A) << '\n'
       << std::setprecision(17);
  for (std::size_t column = 0; column < rows; ++column)
    for (const auto& entry : A.col(column))
      file << entry.c + 1 << ' ' << column + 1 << ' ' << entry.e << '\n';
  return file.flush() ? 0 : 1;
}
