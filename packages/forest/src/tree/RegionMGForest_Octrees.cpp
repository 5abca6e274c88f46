// The only file that calls p4est.

#include "RegionMGForest_Octrees.hpp"

#include <p4est_algorithms.h>
#include <p8est_algorithms.h>

namespace RegionMG::Details::Adaptive {
namespace {

struct Plane {
  using Forest = p4est_t;
  using Tree = p4est_tree_t;
  using Quadrant = p4est_quadrant_t;
  using Connectivity = p4est_connectivity_t;
  static constexpr int dimension = 2;
  static constexpr int bits = P4EST_MAXLEVEL;
  static constexpr auto complete = p4est_connectivity_complete;
  static constexpr auto disconnect = p4est_connectivity_destroy;
  static constexpr auto create = p4est_new;
  static constexpr auto destroy = p4est_destroy;
  static constexpr auto refine = p4est_refine;
  static constexpr auto partition = p4est_partition_given;
  static Connectivity* connect(int points, int trees) {
    return p4est_connectivity_new(points, trees, 0, 0);
  }
  static void balance(Forest* forest) { p4est_balance(forest, P4EST_CONNECT_FULL, nullptr); }
  static Triple cornerOf(const Quadrant& q) { return {q.x, q.y, 0}; }
};

struct Solid {
  using Forest = p8est_t;
  using Tree = p8est_tree_t;
  using Quadrant = p8est_quadrant_t;
  using Connectivity = p8est_connectivity_t;
  static constexpr int dimension = 3;
  static constexpr int bits = P8EST_MAXLEVEL;
  static constexpr auto complete = p8est_connectivity_complete;
  static constexpr auto disconnect = p8est_connectivity_destroy;
  static constexpr auto create = p8est_new;
  static constexpr auto destroy = p8est_destroy;
  static constexpr auto refine = p8est_refine;
  static constexpr auto partition = p8est_partition_given;
  static Connectivity* connect(int points, int trees) {
    return p8est_connectivity_new(points, trees, 0, 0, 0, 0);
  }
  static void balance(Forest* forest) { p8est_balance(forest, P8EST_CONNECT_FULL, nullptr); }
  static Triple cornerOf(const Quadrant& q) { return {q.x, q.y, q.z}; }
};

template <class Api>
class OctreesOf final : public Octrees {
 public:
  OctreesOf(const CoarseMesh& mesh, const Teuchos::Comm<int>& comm)
      : comm_(comm),
        connectivity_(connect(mesh), Api::disconnect),
        forest_(Api::create(comm_.size() > 1 ? comm_.raw() : MPI_COMM_SELF, connectivity_.get(), 0,
                            nullptr, nullptr),
                Api::destroy) {
    dealOut();
  }

  void refine(const std::vector<char>& marks) override {
    std::size_t leaf = 0;
    forEachLeaf([&](int, Quadrant& quadrant) { quadrant.p.user_int = marks[leaf++] != 0 ? 1 : 0; });
    const auto isMarked = [](Forest*, p4est_topidx_t, Quadrant* q) { return q->p.user_int; };
    Api::refine(forest_.get(), 0, isMarked, nullptr);
    Api::balance(forest_.get());
    dealOut();
  }

  void describe(Leaves& leaves) const override {
    leaves.cells.reserve(forest_->local_num_quadrants);
    forEachLeaf([&](int tree, const Quadrant& quadrant) {
      leaves.cells.push_back({keyOf(tree, quadrant), static_cast<std::uint8_t>(quadrant.level)});
    });
    for (int rank = 0; rank < comm_.size(); ++rank) {
      const Quadrant& start = forest_->global_first_position[rank];
      leaves.starts.push_back(keyOf(start.p.which_tree, start));
    }
    leaves.total = forest_->global_num_quadrants;
  }

 private:
  using Forest = typename Api::Forest;
  using Quadrant = typename Api::Quadrant;
  using Connectivity = typename Api::Connectivity;

  /// p4est finds the neighbours itself, from trees that start out with none.
  static Connectivity* connect(const CoarseMesh& mesh) {
    constexpr int corners = 1 << Api::dimension;
    constexpr int sides = 2 * Api::dimension;
    const int trees = static_cast<int>(mesh.cells.size());
    Connectivity* result = Api::connect(static_cast<int>(mesh.points.size()), trees);
    for (std::size_t point = 0; point < mesh.points.size(); ++point)
      std::copy_n(mesh.points[point].data(), 3, result->vertices + 3 * point);
    for (int tree = 0; tree < trees; ++tree) {
      std::copy_n(mesh.cells[tree].data(), corners, result->tree_to_vertex + corners * tree);
      for (int side = 0; side < sides; ++side) {
        result->tree_to_tree[sides * tree + side] = tree;
        result->tree_to_face[sides * tree + side] = static_cast<std::int8_t>(side);
      }
    }
    Api::complete(result);
    return result;
  }

  static Key keyOf(int tree, const Quadrant& quadrant) {
    Key key{tree, Api::cornerOf(quadrant)};
    for (int& x : key.at) x = static_cast<int>(static_cast<long long>(x) << rootBits >> Api::bits);
    return key;
  }

  template <class Visit>
  void forEachLeaf(const Visit& visit) const {
    for (int tree = forest_->first_local_tree; tree <= forest_->last_local_tree; ++tree) {
      sc_array_t& all =
          static_cast<typename Api::Tree*>(sc_array_index_int(forest_->trees, tree))->quadrants;
      for (std::size_t q = 0; q < all.elem_count; ++q)
        visit(tree, *static_cast<Quadrant*>(sc_array_index(&all, q)));
    }
  }

  void dealOut() {
    const long long total = forest_->global_num_quadrants;
    std::vector<p4est_locidx_t> counts(comm_.size());
    for (int rank = 0; rank < comm_.size(); ++rank)
      counts[rank] = static_cast<p4est_locidx_t>(firstLeafOf(rank + 1, comm_.size(), total) -
                                                 firstLeafOf(rank, comm_.size(), total));
    if (comm_.size() > 1) Api::partition(forest_.get(), counts.data());
  }

  Communicator comm_;  ///< For p4est's messages alone.
  std::unique_ptr<Connectivity, void (*)(Connectivity*)> connectivity_;
  std::unique_ptr<Forest, void (*)(Forest*)> forest_;
};

}  // namespace

std::unique_ptr<Octrees> Octrees::make(const CoarseMesh& mesh, const Teuchos::Comm<int>& comm) {
  if (p4est_package_id < 0) p4est_init(nullptr, SC_LP_ERROR);
  if (mesh.dimension == 2) return std::make_unique<OctreesOf<Plane>>(mesh, comm);
  return std::make_unique<OctreesOf<Solid>>(mesh, comm);
}

}  // namespace RegionMG::Details::Adaptive
