#include "RegionMG_PencilRows.hpp"

#include "RegionMG_Pack.hpp"

namespace RegionMG::Details {
namespace {

/// Nodes this close to a pencil's ends often differ from the rest.
constexpr int margin = 2;

}  // namespace

void PencilRows::begin(const Box& box, int pencil) {
  const int perNode = equations_ * equations_ * slots_.size;
  pitch_ = box.pitch;
  buffer_.resize(pitch_ * perNode);
  for (int s = 0; s < slots_.size; ++s) {
    shift_[s] = box.shift(slots_.slot[s]);
    bit_[s] = bitOf(slots_.slot[s]);
    placeOf_[slots_.slot[s]] = s;
  }
  const std::vector<Placement::Routed>& routed = source_.placement.routed;
  routed_ = std::partition_point(routed.begin(), routed.end(), [&](const auto& copy) {
    return copy.position < box.start + pencil * box.pitch;
  });
  share_ = shares_ + (routed_ - routed.begin()) * perNode;
}

void PencilRows::read(const Box& box, int pencil) {
  std::fill(buffer_.begin(), buffer_.end(), 0.0);
  const int j = pencil % box.extent[1];
  const int k = pencil / box.extent[1];
  equations_ == 1 ? readPencil<true>(box, j, k) : readPencil<false>(box, j, k);
}

template <bool Scalar>
void PencilRows::readPencil(const Box& box, int j, int k) {
  const int start = box.pencilStart(j, k);
  const Shape pencilInside = box.insideAlong<1>(j) & box.insideAlong<2>(k);
  const auto routedEnd = source_.placement.routed.end();
  const int perNode = equations_ * equations_ * slots_.size;
  const bool permuted = source_.index.siteCodes() != nullptr;
  for (int i = 0; i < box.extent[0]; ++i) {
    double* out = buffer_.data() + i;
    const int nextRouted = routed_ == routedEnd ? box.extent[0] : routed_->position - start;
    const int* around = source_.index.nodeAt() + start + i;
    if (permuted) prefetchRows(start + i);
    if (nextRouted == i) {
      for (int e = 0; e < perNode; ++e) out[e * pitch_] = *share_++;
      ++routed_;
    } else if (*around >= 0 && permuted) {
      readPermutedNode<Scalar>(around, pencilInside & box.insideAlong<0>(i), out);
    } else if (*around >= 0) {
      const bool fits = readNode<Scalar>(around, pencilInside & box.insideAlong<0>(i), out);
      const int followers = std::min(nextRouted, box.extent[0] - margin) - i - 1;
      if (fits && i == margin && followers > 0 && areAlike(around, followers)) {
        readFollowers(*around, followers, out);
        i += followers;
      }
    }
  }
}

/// Neighbouring rows list their entries alike, so the slot of an entry is guessed from the node
/// before and checked against the node that lies there. Returns whether all entries fit.
template <bool Scalar>
bool PencilRows::readNode(const int* around, Shape inside, double* out) {
  const int n = Scalar ? 1 : equations_;
  const CompositeRows& rows = source_.rows;
  const std::size_t first = rows.start[*around * n];
  const std::size_t entries = rows.start[(*around + 1) * n] - first;
  if (guess_.size() < entries) {
    guess_.resize(entries);
    target_.resize(entries);
  }
  bool fits = true;
  for (int r = 0; r < n; ++r) {
    const int at = *around * n + r;
    for (std::size_t e = rows.start[at], end = rows.start[at + 1]; e < end; ++e) {
      const int column = rows.column[e];
      const int node = Scalar ? column : source_.index.nodeOf(column);
      const int c = Scalar ? 0 : source_.index.equationOf(column);
      int s = guess_[e - first];
      if (around[shift_[s]] != node || (inside & bit_[s]) == 0) {
        s = search(around, inside, node, s);
        if (s < 0) {
          leaveOver({at, column, rows.value[e]}, r == c, out + offsetOfRow(r, r, center_));
          fits = false;
          continue;
        }
        guess_[e - first] = s;
      }
      target_[e - first] = offsetOfRow(r, c, s);
      out[target_[e - first]] += rows.value[e];
    }
  }
  return fits;
}

/// Rows in any order list their entries in any order, so the slot of an entry comes from the codes
/// of its two nodes. Only a node with copies in several boxes can make that wrong.
template <bool Scalar>
void PencilRows::readPermutedNode(const int* around, Shape inside, double* out) {
  const int n = Scalar ? 1 : equations_;
  const CompositeRows& rows = source_.rows;
  const int* columns = rows.column;
  const double* values = rows.value;
  const std::uint8_t* codes = source_.index.siteCodes();
  const unsigned origin = codes[*around] - centerSlot;
  for (int r = 0; r < n; ++r) {
    const int at = *around * n + r;
    const std::size_t first = rows.start[at];
    const std::size_t entries = rows.start[at + 1] - first;
    if (guess_.size() < entries) guess_.resize(entries);
    // All slots are found before any is written, so that the look-ups do not wait for each other.
    int* places = guess_.data();
    for (std::size_t e = 0; e < entries; ++e) {
      const int node = Scalar ? columns[first + e] : source_.index.nodeOf(columns[first + e]);
      const int s = placeOf_[(codes[node] - origin) % 32];
      places[e] = around[shift_[s]] == node && (inside & bit_[s]) != 0
                      ? s
                      : search(around, inside, node, s);
    }
    for (std::size_t e = first; e < first + entries; ++e) {
      const int s = places[e - first];
      const int c = Scalar ? 0 : source_.index.equationOf(columns[e]);
      if (s < 0) {
        leaveOver({at, columns[e], values[e]}, r == c, out + offsetOfRow(r, r, center_));
      } else {
        out[Scalar ? s * pitch_ : offsetOfRow(r, c, s)] += values[e];
      }
    }
  }
}

/// Starts to fetch the rows of a node some positions on, and where those of a later one begin.
void PencilRows::prefetchRows(std::size_t position) const {
  constexpr std::size_t ahead = 12;
  const NodeIndex& index = source_.index;
  const CompositeRows& rows = source_.rows;
  if (position + 2 * ahead >= index.positions()) return;
  const auto isOwn = [&](int node) { return node >= 0 && node < index.ownNodes(); };
  const int soon = index.nodeAt()[position + ahead];
  const int later = index.nodeAt()[position + 2 * ahead];
  if (isOwn(later)) prefetch(rows.start + later * equations_);
  if (isOwn(soon)) prefetchNode(rows, soon, equations_);
}

/// Whether the next nodes have the rows of the one just read, moved on by one node each.
bool PencilRows::areAlike(const int* around, int followers) const {
  const CompositeRows& rows = source_.rows;
  const int n = equations_;
  const auto ascends = [&](const int* nodes) {
    int differs = 0;
    for (int t = 1; t <= followers; ++t) differs |= nodes[t] ^ (nodes[0] + t);
    return differs == 0;
  };
  if (!ascends(around) || (*around + followers + 1) * n > rows.rows) return false;
  const std::size_t* start = rows.start + *around * n;
  const std::size_t entries = start[n] - start[0];
  std::size_t uneven = 0;
  for (int row = n; row <= (followers + 1) * n; ++row)
    uneven |= start[row] - start[row - n] - entries;
  if (uneven != 0) return false;

  const int* columns = rows.column + start[0];
  int differs = 0;
  for (std::size_t e = 0; e < followers * entries; ++e)
    differs |= columns[e + entries] - columns[e] - n;
  Shape used = 0;
  for (std::size_t e = 0; e < entries; ++e) {
    used |= bit_[guess_[e]];
    // Other ranks' columns need not keep a node's equations together.
    if (n > 1 && columns[followers * entries + e] >= rows.rows) return false;
  }
  for (int s = 0; s < slots_.size && differs == 0; ++s)
    if ((used & bit_[s]) != 0 && !ascends(around + shift_[s])) return false;
  return differs == 0;
}

/// Turns the followers' rows about, two entries of two nodes at a time. The rows of the next
/// pencil are fetched on the way.
void PencilRows::readFollowers(int node, int followers, double* out) const {
  const CompositeRows& rows = source_.rows;
  const std::size_t* start = rows.start + node * equations_;
  const std::size_t entries = start[equations_] - start[0];
  const std::size_t pencil = followers + 2 * margin + 1;
  const std::size_t later = start[0] + pencil * entries;
  prefetch(start + pencil * equations_, pencil * equations_);
  for (std::size_t e = 0; e < entries; e += 2) {
    const std::size_t other = std::min(e + 1, entries - 1);
    double* first = out + target_[e];
    double* second = out + target_[other];
    const double* from = rows.value + start[0] + e + entries;
    int t = 1;
#ifdef REGIONMG_HAVE_PACKS
    constexpr int batch = 8;
    const auto add = [](double* to, Pack<double, 2> value) {
      Lanes<2>::store(to, load<double, 2>(to) + value, 2);
    };
    // An odd last entry takes the next row's first along, and leaves it unused.
    for (; t + batch <= followers; t += batch) {
      prefetchStretch(rows.value + later + e * pencil + 2 * t);
      prefetch(rows.column + later + e * pencil + 2 * t);
      REGIONMG_UNROLL
      for (int l = 0; l < batch; l += 2, from += 2 * entries) {
        const auto a = load<double, 2>(from);
        const auto b = load<double, 2>(from + entries);
        add(first + t + l, Lanes<2>::interleave<0>(a, b));
        if (other != e) add(second + t + l, Lanes<2>::interleave<1>(a, b));
      }
    }
#endif
    for (; t <= followers; ++t, from += entries) {
      first[t] += from[0];
      if (other != e) second[t] += from[1];
    }
  }
}

int PencilRows::search(const int* around, Shape inside, int node, int near) const {
  for (int step = 0, s = std::max(near - 1, 0); step < slots_.size; ++step) {
    if (around[shift_[s]] == node && (inside & bit_[s]) != 0) return s;
    s = s + 1 == slots_.size ? 0 : s + 1;
  }
  return -1;
}

/// U takes the entry and its negative on the diagonal, so that the stencil keeps the row's sum.
void PencilRows::leaveOver(const Leftover& entry, bool sameEquation, double* diagonal) {
  if (entry.value == 0) return;
  leftovers_.push_back(entry);
  if (sameEquation) *diagonal += entry.value;
}

}  // namespace RegionMG::Details
