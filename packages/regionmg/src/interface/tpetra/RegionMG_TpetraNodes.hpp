#ifndef REGIONMG_TPETRANODES_HPP
#define REGIONMG_TPETRANODES_HPP

#include <Tpetra_Map.hpp>
#include <numeric>

#include "RegionMG_Composite.hpp"
#include "RegionMG_Text.hpp"
#include "RegionMG_TrilinosVersions.hpp"
#include "RegionMG_Unknowns.hpp"

namespace RegionMG::Details {

/// The nodes of a Tpetra map in which each node's rows follow each other on one rank.
template <class Map>
class TpetraNodes final : public NodeMap {
 public:
  using GO = typename Map::global_ordinal_type;
  using LO = typename Map::local_ordinal_type;

  /// The map itself if its nodes lie like that, or else one that gives each node's rows to the
  /// owner of its first. Collective; throws InputError if the rows do not form whole nodes.
  static Teuchos::RCP<const Map> aligned(const Communicator& comm,
                                         const Teuchos::RCP<const Map>& map, int equations,
                                         Ordering ordering = Ordering::Node) {
    if (equations == 1) return map;
    if (ordering == Ordering::Component) return byComponents(comm, *map, equations);
    const GO base = map->getIndexBase();
    Teuchos::Array<GO> rows;
    for (LO row = 0; row < localSize(*map); ++row) {
      const GO id = map->getGlobalElement(row);
      for (int c = 0; c < equations && (id - base) % equations == 0; ++c) rows.push_back(id + c);
    }
    bool same = rows.size() == localSize(*map);
    for (LO row = 0; same && row < localSize(*map); ++row)
      same = rows[row] == map->getGlobalElement(row);
    if (comm.all(same)) return map;

    Teuchos::Array<int> owners(rows.size());
    const bool found = map->getRemoteIndexList(rows(), owners()) == Tpetra::AllIDsPresent;
    const auto total = static_cast<long long>(map->getGlobalNumElements());
    const bool whole = comm.count(rows.size()) == total;
    comm.throwIfAny(found && whole ? ""
                                   : text("\"number of equations\" is ", equations, ", but the ",
                                          total, " rows do not form nodes of that many"));
    return Teuchos::rcp(new Map(total, rows(), base, map->getComm()));
  }

  TpetraNodes(const Communicator& comm, const Teuchos::RCP<const Map>& map, int equations,
              Ordering ordering = Ordering::Node)
      : map_(map),
        rank_(comm.rank()),
        equations_(equations),
        size_(localSize(*map) / equations),
        base_(map->getIndexBase()),
        components_(ordering == Ordering::Component && equations > 1
                        ? static_cast<long long>(map->getGlobalNumElements()) / equations
                        : 0),
        least_(nodeIdOf(map->getMinAllGlobalIndex())),
        most_(nodeIdOf(map->getMaxAllGlobalIndex())),
        first_(size_ > 0 ? nodeIdOf(map->getGlobalElement(0)) : 0) {
    for (int node = 0; !map->isContiguous() && node < size_ && ascending_; ++node)
      ascending_ = map->getGlobalElement(node * equations) == rowOf(first_ + node);
    const long long before = comm.countBefore(size_);
    contiguous_ = comm.all(ascending_ && (size_ == 0 || first_ == least_ + before));
  }

  int size() const override { return size_; }
  int equations() const override { return equations_; }
  bool isContiguous() const override { return contiguous_; }
  long long rowIdOf(int row) const override { return map_->getGlobalElement(row); }
  long long idOf(int node) const override {
    return ascending_ ? first_ + node : nodeIdOf(rowIdOf(node * equations_));
  }
  std::pair<long long, long long> idRange() const override { return {least_, most_}; }

  long long nodeIdOf(long long rowId) const {
    if (components_ > 0) return (rowId - base_) % components_;
    return equations_ == 1 ? rowId - base_ : (rowId - base_) / equations_;
  }

  void findLocal(const long long* ids, std::size_t count, int* nodes) const override {
    const long long first = first_;
    const long long end = first_ + size_;
    if (ascending_) {
      for (std::size_t n = 0; n < count; ++n)
        nodes[n] = ids[n] >= first && ids[n] < end ? static_cast<int>(ids[n] - first) : -1;
      return;
    }
    for (std::size_t n = 0; n < count; ++n) {
      const LO row = isInRange(ids[n]) ? map_->getLocalElement(rowOf(ids[n])) : invalid();
      nodes[n] = row == invalid() ? -1 : row / equations_;
    }
  }

  std::vector<Ref> findOwners(const std::vector<long long>& ids) const override {
    std::vector<int> local(ids.size());
    findLocal(ids.data(), ids.size(), local.data());
    Teuchos::Array<GO> foreign;
    for (std::size_t n = 0; n < ids.size(); ++n)
      if (local[n] < 0 && isInRange(ids[n])) foreign.push_back(rowOf(ids[n]));
    const std::vector<Ref> rows = findRows(foreign);
    std::vector<Ref> owners(ids.size(), Ref{-1, 0});
    auto next = rows.begin();
    for (std::size_t n = 0; n < ids.size(); ++n) {
      if (local[n] >= 0) {
        owners[n] = {rank_, local[n]};
      } else if (isInRange(ids[n])) {
        owners[n] = {next->rank, next->index / equations_};
        ++next;
      }
    }
    return owners;
  }

  /// The rank and local row of rows that are not here; the rank is -1 if nobody has one.
  std::vector<Ref> findRows(const Teuchos::Array<GO>& ids) const {
    std::vector<Ref> owners(ids.size(), Ref{-1, 0});
    if (map_->getComm()->getSize() == 1) return owners;
    // Tpetra's directory of a noncontiguous map answers only one copy of a repeated id.
    std::vector<GO> distinct;
    if (!map_->isContiguous()) {
      distinct.assign(ids.begin(), ids.end());
      std::sort(distinct.begin(), distinct.end());
      distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    }
    const auto asked = distinct.empty() ? ids() : Teuchos::ArrayView<const GO>(distinct);
    Teuchos::Array<int> ranks(asked.size(), -1);
    Teuchos::Array<LO> rows(asked.size());
    map_->getRemoteIndexList(asked, ranks(), rows());
    for (std::size_t i = 0; i < owners.size(); ++i) {
      const std::size_t n =
          distinct.empty()
              ? i
              : std::lower_bound(distinct.begin(), distinct.end(), ids[i]) - distinct.begin();
      owners[i] = {ranks[n], static_cast<int>(rows[n])};
    }
    return owners;
  }

 private:
  static LO invalid() { return Teuchos::OrdinalTraits<LO>::invalid(); }
  bool isInRange(long long id) const { return least_ <= id && id <= most_; }
  GO rowOf(long long id) const {
    return static_cast<GO>(base_ + (components_ > 0 ? id : id * equations_));
  }

  /// A node stays with its first row, unless the first component lies on a few of the ranks only.
  static Teuchos::RCP<const Map> byComponents(const Communicator& comm, const Map& map,
                                              int equations) {
    const GO base = map.getIndexBase();
    const auto total = static_cast<long long>(map.getGlobalNumElements());
    if (total % equations != 0 || map.getMinAllGlobalIndex() != base ||
        map.getMaxAllGlobalIndex() != base + total - 1)
      throw InputError(text("\"unknown ordering\" is component, so the ", total, " rows must be ",
                            equations, " equal runs of ids from ", base,
                            " on, but their ids go from ", map.getMinAllGlobalIndex(), " to ",
                            map.getMaxAllGlobalIndex()));
    const long long nodes = total / equations;
    std::vector<GO> firsts;
    for (LO row = 0; row < localSize(map); ++row)
      if (map.getGlobalElement(row) < base + nodes) firsts.push_back(map.getGlobalElement(row));
    if (comm.max(static_cast<double>(firsts.size()) * equations) >
        1.25 * comm.max(localSize(map))) {
      const long long first = nodes * comm.rank() / comm.size();
      firsts.resize(nodes * (comm.rank() + 1) / comm.size() - first);
      std::iota(firsts.begin(), firsts.end(), static_cast<GO>(base + first));
    }
    Teuchos::Array<GO> rows;
    rows.reserve(firsts.size() * equations);
    for (const GO first : firsts)
      for (int c = 0; c < equations; ++c) rows.push_back(static_cast<GO>(first + c * nodes));
    return Teuchos::rcp(new Map(total, rows(), base, map.getComm()));
  }

  Teuchos::RCP<const Map> map_;
  int rank_;
  int equations_;
  int size_;
  long long base_;
  long long components_;  ///< The rows of each, if they follow one another; or else 0.
  long long least_;
  long long most_;
  long long first_;
  bool ascending_ = true;  ///< This rank's ids, by one.
  bool contiguous_;
};

}  // namespace RegionMG::Details

#endif
