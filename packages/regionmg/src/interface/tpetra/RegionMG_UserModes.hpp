#ifndef REGIONMG_USERMODES_HPP
#define REGIONMG_USERMODES_HPP

#include <Teuchos_ParameterList.hpp>
#include <Tpetra_Import.hpp>
#include <Tpetra_MultiVector.hpp>
#include <cmath>
#include <numeric>

#include "RegionMG_Error.hpp"
#include "RegionMG_TpetraInputs.hpp"
#include "RegionMG_TpetraNodes.hpp"

namespace RegionMG::Details {

using Columns = std::vector<std::vector<double>>;

/// Translations and rotations about the centre of the nodes. Collective.
inline Columns rigidBodyModes(const Communicator& comm, Columns coordinates) {
  const std::size_t axes = coordinates.size();
  const std::size_t nodes = coordinates[0].size();
  const double total = comm.sum(static_cast<double>(nodes));
  for (std::vector<double>& axis : coordinates) {
    const double centre = comm.sum(std::accumulate(axis.begin(), axis.end(), 0.0)) / total;
    for (double& value : axis) value -= centre;
  }
  Columns modes(axes, std::vector<double>(nodes * axes));
  for (std::size_t a = 0; a < axes; ++a) {
    for (std::size_t node = 0; node < nodes; ++node) modes[a][node * axes + a] = 1;
    for (std::size_t b = 0; b < a; ++b) {
      std::vector<double>& turn = modes.emplace_back(nodes * axes);
      for (std::size_t node = 0; node < nodes; ++node) {
        turn[node * axes + a] = coordinates[b][node];
        turn[node * axes + b] = -coordinates[a][node];
      }
    }
  }
  return modes;
}

template <class MultiVector>
using InputsFor =
    TpetraInputs<typename MultiVector::scalar_type, typename MultiVector::local_ordinal_type,
                 typename MultiVector::global_ordinal_type, typename MultiVector::node_type>;

/// The list's "Nullspace" or "Coordinates", or null. Collective; throws InputError.
template <class MultiVector>
Teuchos::RCP<const MultiVector> userVectors(const Communicator& comm,
                                            const Teuchos::ParameterList& list, const char* name) {
  const Teuchos::ParameterEntry* entry = findUserData(list, name);
  Teuchos::RCP<const MultiVector> found;
  const bool readable = entry == nullptr || InputsFor<MultiVector>::readVectors(*entry, found);
  comm.throwIfAny(readable
                      ? ""
                      : text('"', name,
                             "\" must be an RCP to a Tpetra::MultiVector of the matrix's types, "
                             "or to an Xpetra::MultiVector around one"));
  if (comm.any(!found.is_null()) && comm.any(found.is_null()))
    throw InputError(text('"', name, "\" is given on some ranks only"));
  return found;
}

/// The near-null space that a list's "Nullspace" or "Coordinates" give.
template <class MultiVector>
class UserModes {
 public:
  using Map = typename MultiVector::map_type;

  /// `map` is the user's row distribution, and `aligned` the one that holds whole nodes.
  UserModes(const Communicator& comm, const Teuchos::RCP<const Map>& map,
            const Teuchos::RCP<const Map>& aligned, const NodeMap& nodes)
      : comm_(comm), map_(map), aligned_(aligned), nodes_(nodes) {}

  /// No columns stand for the constants. Collective; throws InputError.
  Columns read(const Teuchos::ParameterList& list) const {
    const Vectors nullspace = userVectors<MultiVector>(comm_, list, "Nullspace");
    const Vectors coordinates = userVectors<MultiVector>(comm_, list, "Coordinates");
    const long long rows = aligned_->getGlobalNumElements();
    if (!coordinates.is_null()) checkLength("Coordinates", *coordinates, rows / nodes_.equations());
    if (!nullspace.is_null()) {
      checkLength("Nullspace", *nullspace, rows);
      return columnsOf("Nullspace", *nullspace, aligned_);
    }
    if (coordinates.is_null() || nodes_.equations() == 1 ||
        coordinates->getNumVectors() != static_cast<std::size_t>(nodes_.equations()))
      return {};

    return rigidBodyModes(comm_, atNodes(*coordinates));
  }

  /// The coordinates of each unknown's node, if the list has any. Collective; throws InputError.
  Columns readCoordinates(const Teuchos::ParameterList& list) const {
    const Vectors coordinates = userVectors<MultiVector>(comm_, list, "Coordinates");
    if (coordinates.is_null()) return {};
    Columns columns;
    for (const std::vector<double>& axis : atNodes(*coordinates)) {
      std::vector<double>& column = columns.emplace_back();
      for (const double value : axis) column.insert(column.end(), nodes_.equations(), value);
    }
    return columns;
  }

 private:
  using Vectors = Teuchos::RCP<const MultiVector>;

  /// Coordinates follow the rows where they can, and go by node id otherwise.
  Columns atNodes(const MultiVector& coordinates) const {
    Teuchos::RCP<const Map> nodeMap = coordinates.getMap();
    if (comm_.any(map_ != aligned_ || localSize(*nodeMap) != nodes_.size())) {
      Teuchos::Array<typename Map::global_ordinal_type> ids;
      for (int node = 0; node < nodes_.size(); ++node)
        ids.push_back(nodeMap->getIndexBase() + nodes_.idOf(node));
      nodeMap = Teuchos::rcp(new Map(nodeMap->getGlobalNumElements(), ids(),
                                     nodeMap->getIndexBase(), map_->getComm()));
    }
    return columnsOf("Coordinates", coordinates, nodeMap);
  }

  static void checkLength(const char* name, const MultiVector& vectors, long long wanted) {
    if (static_cast<long long>(vectors.getGlobalLength()) != wanted)
      throw InputError(
          text('"', name, "\" has ", vectors.getGlobalLength(), " rows, but needs ", wanted));
  }

  Columns columnsOf(const char* name, const MultiVector& vectors,
                    const Teuchos::RCP<const Map>& map) const {
    MultiVector moved = vectors;
    if (!vectors.getMap()->isSameAs(*map)) {
      moved = MultiVector(map, vectors.getNumVectors(), false);
      moved.putScalar(std::numeric_limits<typename MultiVector::scalar_type>::quiet_NaN());
      using Import = Tpetra::Import<typename Map::local_ordinal_type,
                                    typename Map::global_ordinal_type, typename Map::node_type>;
      moved.doImport(vectors, Import(vectors.getMap(), map), Tpetra::INSERT);
    }
    Columns columns;
    bool finite = true;
    for (std::size_t c = 0; c < moved.getNumVectors(); ++c) {
      const auto data = moved.getData(c);
      for (const double value : columns.emplace_back(data.begin(), data.end()))
        finite = finite && std::isfinite(value);
    }
    comm_.throwIfAny(finite ? "" : text('"', name, "\" lacks a row, or holds NaN or infinity"));
    return columns;
  }

  const Communicator& comm_;
  Teuchos::RCP<const Map> map_;
  Teuchos::RCP<const Map> aligned_;
  const NodeMap& nodes_;
};

}  // namespace RegionMG::Details

#endif
