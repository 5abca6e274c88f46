#ifndef REGIONMG_TPETRANODES_HPP
#define REGIONMG_TPETRANODES_HPP

#include <Tpetra_Map.hpp>

#include "RegionMG_Composite.hpp"
#include "RegionMG_Text.hpp"
#include "RegionMG_TrilinosVersions.hpp"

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
                                         const Teuchos::RCP<const Map>& map, int equations) {
    if (equations == 1) return map;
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

  TpetraNodes(const Communicator& comm, const Teuchos::RCP<const Map>& map, int equations)
      : map_(map),
        rank_(comm.rank()),
        equations_(equations),
        size_(localSize(*map) / equations),
        base_(map->getIndexBase()),
        least_((map->getMinAllGlobalIndex() - base_) / equations),
        most_((map->getMaxAllGlobalIndex() - base_) / equations),
        first_(size_ > 0 ? (map->getGlobalElement(0) - base_) / equations : 0) {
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
    // Tpetra's directory of a noncontiguous map answers only one copy of a repeated id.
    std::vector<GO> distinct(ids.begin(), ids.end());
    std::sort(distinct.begin(), distinct.end());
    distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
    Teuchos::Array<int> ranks(distinct.size(), -1);
    Teuchos::Array<LO> rows(distinct.size());
    if (map_->getComm()->getSize() > 1)
      map_->getRemoteIndexList(Teuchos::ArrayView<const GO>(distinct), ranks(), rows());
    std::vector<Ref> owners;
    owners.reserve(ids.size());
    for (const GO id : ids) {
      const auto n = std::lower_bound(distinct.begin(), distinct.end(), id) - distinct.begin();
      owners.push_back({ranks[n], static_cast<int>(rows[n])});
    }
    return owners;
  }

 private:
  static LO invalid() { return Teuchos::OrdinalTraits<LO>::invalid(); }
  bool isInRange(long long id) const { return least_ <= id && id <= most_; }
  GO rowOf(long long id) const { return static_cast<GO>(base_ + id * equations_); }

  Teuchos::RCP<const Map> map_;
  int rank_;
  int equations_;
  int size_;
  long long base_;
  long long least_;
  long long most_;
  long long first_;
  bool ascending_ = true;  ///< This rank's ids, by one.
  bool contiguous_;
};

}  // namespace RegionMG::Details

#endif
