#include "RegionMGDriver_Renumber.hpp"

#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <memory>
#include <numeric>
#include <utility>

#include "RegionMGDriver_Collective.hpp"
#include "RegionMGDriver_Matrix.hpp"

namespace RegionMG::Driver {
namespace {

/// The parts of a buffer that go to each rank, or come from it.
struct Parts {
  std::vector<int> counts;
  std::vector<int> starts;

  Parts() = default;
  explicit Parts(std::vector<int> sizes) : counts(std::move(sizes)), starts(counts.size() + 1) {
    std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  }

  /// What arrives if every rank sends its parts.
  Parts arriving(const Comm& comm) const {
    std::vector<int> sizes(counts.size());
    MPI_Alltoall(counts.data(), 1, MPI_INT, sizes.data(), 1, MPI_INT, rawComm(comm));
    return Parts(std::move(sizes));
  }
};

/// Frees what it has sent, to keep the peak of memory low.
template <class Item>
void exchange(std::vector<Item>& items, MPI_Datatype type, const Parts& out, const Parts& in,
              const Comm& comm) {
  if (comm.getSize() == 1) return;
  std::vector<Item> received(in.starts.back());
  MPI_Alltoallv(items.data(), out.counts.data(), out.starts.data(), type, received.data(),
                in.counts.data(), in.starts.data(), type, rawComm(comm));
  items = std::move(received);
}

/// Takes items to their new numbers, which lie on the ranks in equal runs of whole groups.
class Move {
 public:
  Move(const std::vector<int>& numbers, int groups, int groupSize, const RCP<const Comm>& comm)
      : comm_(comm), first_(groupSize * runStart(groups, comm->getRank(), comm->getSize())) {
    std::vector<int> counts(comm->getSize());
    for (const int number : numbers) {
      const long long owner = ((number / groupSize + 1LL) * comm->getSize() - 1) / groups;
      owners_.push_back(static_cast<int>(owner));
      ++counts[owner];
    }
    out_ = Parts(std::move(counts));
    in_ = out_.arriving(*comm);
    std::vector<int> next = out_.starts;
    for (const int owner : owners_) slots_.push_back(next[owner]++);

    const std::vector<int> arrived = send(numbers, MPI_INT);
    sources_.resize(arrived.size());
    for (std::size_t at = 0; at < arrived.size(); ++at)
      sources_[arrived[at] - first_] = static_cast<int>(at);
  }

  std::vector<double> forward(const std::vector<double>& values) const {
    const std::vector<double> arrived = send(values, MPI_DOUBLE);
    return picked(arrived, sources_);
  }

  std::vector<double> backward(const std::vector<double>& values) const {
    std::vector<double> buffer = placed(values, sources_);
    exchange(buffer, MPI_DOUBLE, in_, out_, *comm_);
    return picked(buffer, slots_);
  }

  /// The items are rows, and their columns get the new numbers too.
  template <class NewNumber>
  LocalRows forward(LocalRows rows, const NewNumber& newNumber) const {
    std::vector<int> lengths(owners_.size());
    std::vector<int> counts(comm_->getSize());
    for (std::size_t row = 0; row < lengths.size(); ++row) {
      lengths[row] = static_cast<int>(rows.starts[row + 1] - rows.starts[row]);
      counts[owners_[row]] += lengths[row];
    }
    const Parts out(std::move(counts));
    std::vector<int> columns(rows.columns.size());
    std::vector<double> values(rows.values.size());
    std::vector<int> next = out.starts;
    for (std::size_t row = 0; row < lengths.size(); ++row) {
      int& slot = next[owners_[row]];
      for (std::size_t at = rows.starts[row]; at < rows.starts[row + 1]; ++at, ++slot) {
        columns[slot] = newNumber(rows.columns[at]);
        values[slot] = rows.values[at];
      }
    }
    const Parts in = out.arriving(*comm_);
    exchange(columns, MPI_INT, out, in, *comm_);
    exchange(values, MPI_DOUBLE, out, in, *comm_);

    // The old rows lend their memory to the new.
    const Parts arrived(send(lengths, MPI_INT));
    rows.rows.clear();
    rows.starts = {0};
    rows.columns.clear();
    rows.values.clear();
    rows.columns.reserve(columns.size());
    rows.values.reserve(values.size());
    for (const int source : sources_) {
      for (int at = arrived.starts[source]; at < arrived.starts[source + 1]; ++at)
        rows.add(columns[at], values[at]);
      rows.endRow(first_ + static_cast<GlobalOrdinal>(rows.rows.size()));
    }
    return rows;
  }

  std::size_t size() const { return sources_.size(); }

 private:
  template <class Item>
  static std::vector<Item> placed(const std::vector<Item>& items, const std::vector<int>& places) {
    std::vector<Item> result(places.size());
    for (std::size_t at = 0; at < places.size(); ++at) result[places[at]] = items[at];
    return result;
  }

  static std::vector<double> picked(const std::vector<double>& items,
                                    const std::vector<int>& places) {
    std::vector<double> result(places.size());
    for (std::size_t at = 0; at < places.size(); ++at) result[at] = items[places[at]];
    return result;
  }

  template <class Item>
  std::vector<Item> send(const std::vector<Item>& items, MPI_Datatype type) const {
    std::vector<Item> buffer = placed(items, slots_);
    exchange(buffer, type, out_, in_, *comm_);
    return buffer;
  }

  RCP<const Comm> comm_;
  GlobalOrdinal first_;
  std::vector<int> owners_;   ///< For each old item, its new rank.
  std::vector<int> slots_;    ///< For each old item, its place in what is sent.
  std::vector<int> sources_;  ///< For each new item, its place in what arrives.
  Parts out_;
  Parts in_;
};

RegionLayout<GlobalOrdinal> renumbered(const RegionLayout<GlobalOrdinal>& layout,
                                       const std::vector<int>& numbers) {
  const auto renamed = [&](std::vector<GlobalOrdinal> nodes) {
    for (GlobalOrdinal& node : nodes)
      if (node != RegionLayout<GlobalOrdinal>::noNode) node = numbers[node];
    return nodes;
  };
  RegionLayout<GlobalOrdinal> result;
  for (const auto& box : layout.boxes())
    result.addBox(box.region, box.lower, box.upper, renamed(box.nodes));
  for (const auto& region : layout.unstructured())
    result.addUnstructured(region.region, renamed(region.nodes));
  return result;
}

RCP<MultiVector> renumbered(const MultiVector& coordinates, const std::vector<int>& numbers,
                            const RCP<const Comm>& comm) {
  std::vector<int> mine(coordinates.getLocalLength());
  const auto map = coordinates.getMap();
  for (std::size_t at = 0; at < mine.size(); ++at) mine[at] = numbers[map->getGlobalElement(at)];
  const Move move(mine, static_cast<int>(numbers.size()), 1, comm);
  const RCP<const Map> runs = Teuchos::rcp(new Map(numbers.size(), move.size(), 0, comm));
  auto result = Teuchos::rcp(new MultiVector(runs, coordinates.getNumVectors()));
  for (std::size_t axis = 0; axis < coordinates.getNumVectors(); ++axis)
    result->getVectorNonConst(axis)->assign(
        *vectorOf(runs, move.forward(localValuesOf(*coordinates.getVector(axis)))));
  return result;
}

void forgetLattices(System& system) {
  system.latticeRows.reset();
  system.partRows.reset();
  system.position = nullptr;
  system.matrixFree = nullptr;
}

}  // namespace

void renumber(System& system, Numbering numbering, const RCP<const Comm>& comm) {
  const auto oldMap = system.b->getMap();
  const auto rowCount = static_cast<double>(oldMap->getGlobalNumElements());
  const double bytes = static_cast<double>(bytesOf(*system.A)) / comm->getSize();
  // The new rows of a rank may be longer than the average; a twelfth of the bytes are entries.
  requireRoomOnEachRank(*comm, 2 * bytes + 32 * rowCount, std::max(rowCount, bytes / 6),
                        "--numbering of " + system.description);
  const int equations = equationsOf(system);
  const int nodes = static_cast<int>(rowCount) / equations;
  const bool byComponent = numbering == Numbering::Component && equations > 1;

  LocalRows rows = localRowsOf(*system.A);
  system.A = Teuchos::null;
  const std::vector<int> numbers = numberNodes(numbering, system, rows, nodes, *comm);
  const auto newRow = [&](GlobalOrdinal row) {
    const int node = numbers[static_cast<int>(row) / equations];
    const int unknown = static_cast<int>(row) % equations;
    return byComponent ? unknown * nodes + node : node * equations + unknown;
  };
  std::vector<int> mine(rows.rows.size());
  std::transform(rows.rows.begin(), rows.rows.end(), mine.begin(), newRow);
  const int group = byComponent ? 1 : equations;
  const auto move = std::make_shared<const Move>(mine, nodes * equations / group, group, comm);

  system.A = assembleMatrix(move->forward(std::move(rows), newRow), comm);
  system.b = vectorOf(rowMapOf(*system.A), move->forward(localValuesOf(*system.b)));
  system.layout = renumbered(system.layout, numbers);
  if (system.parameters.isSublist("user data")) {
    auto& coordinates = system.parameters.sublist("user data").get<RCP<MultiVector>>("Coordinates");
    coordinates = renumbered(*coordinates, numbers, comm);
  }
  if (byComponent) system.parameters.set("unknown ordering", "component");
  if (system.writeSolution)
    system.writeSolution = [write = system.writeSolution, move, oldMap](const std::string& path,
                                                                        const Vector& x) {
      write(path, *vectorOf(oldMap, move->backward(localValuesOf(x))));
    };
  forgetLattices(system);
  system.description += ", " + nameOf(numbering);
}

void forgetStructure(System& system) {
  forgetLattices(system);
  system.layout = {};
}

void makeBare(System& system) {
  forgetStructure(system);
  if (!system.bareKeepsParameters) system.parameters = Teuchos::ParameterList();
  system.description += ", bare";
}

}  // namespace RegionMG::Driver
