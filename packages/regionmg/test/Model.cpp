#include "Model.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <sstream>

namespace RegionMG::Test {
namespace {

/// Numbers nodes by keys, as they are first met.
class Namer {
 public:
  explicit Namer(Model& model) : model_(model) {}

  template <class Key>
  void addBox(const Index3& extent, const Key& keyOf) {
    ModelBox box{static_cast<int>(model_.boxes.size()), {}, extent, {}};
    forEachIndex(extent, [&](const Index3& i) {
      box.nodes.push_back(ids_.try_emplace(keyOf(i), static_cast<int>(ids_.size())).first->second);
    });
    model_.boxes.push_back(box);
    model_.nodes = static_cast<int>(ids_.size());
  }

 private:
  Model& model_;
  std::map<std::array<int, 4>, int> ids_;
};

Index3 lastOf(const ModelBox& box) {
  return {box.extent[0] - 1, box.extent[1] - 1, box.extent[2] - 1};
}

/// Each pair of neighbours, with the weight of the axes that join them.
std::map<std::pair<int, int>, double> neighbourPairs(const Model& model, const Coefficients& how) {
  std::map<std::pair<int, int>, double> pairs;
  for (const ModelBox& box : model.boxes)
    forEachIndex(box.extent, [&](const Index3& i) {
      forEachIndex({3, 3, 3}, [&](const Index3& step) {
        Index3 j = i;
        int moves = 0;
        double weight = 1;
        for (int a = 0; a < 3; ++a) {
          j[a] += step[a] - 1;
          if (j[a] < 0 || j[a] >= box.extent[a]) return;
          moves += step[a] != 1 ? 1 : 0;
          weight *= step[a] != 1 ? how.axisWeight[a] : 1;
        }
        if (moves <= how.axesAtOnce && box.at(i) != hole && box.at(i) < box.at(j))
          pairs[{box.at(i), box.at(j)}] = weight;
      });
    });
  return pairs;
}

}  // namespace

Vector Model::times(const Vector& x) const {
  Vector y(size());
  for (int row = 0; row < size(); ++row)
    for (const auto& [column, value] : rows[row]) y[row] += value * x[column];
  return y;
}

void Model::link(int a, int b, double w) {
  rows[a][a] += w;
  rows[b][b] += w;
  rows[a][b] -= w;
  rows[b][a] -= w;
}

int between(Random& random, int least, int most) {
  return least + static_cast<int>(random() % (most - least + 1));
}

Vector randomVector(int size, unsigned seed) {
  Random random(seed);
  Vector x(size);
  for (double& value : x) value = between(random, -1000000, 1000000) / 1e6;
  return x;
}

double dot(const Vector& x, const Vector& y) {
  return std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
}

double distance(const Vector& x, const Vector& y) {
  Vector difference = x;
  for (std::size_t i = 0; i < x.size(); ++i) difference[i] -= y[i];
  return std::sqrt(dot(difference, difference) / dot(y, y));
}

Model lattice(const Index3& extent) {
  Model model;
  Namer(model).addBox(extent, [](const Index3& i) { return std::array{0, i[0], i[1], i[2]}; });
  return model;
}

// Region r lies between spokes r and r + 1.
Model aroundAnEdge(int regions, int side, int height) {
  Model model;
  Namer namer(model);
  for (int r = 0; r < regions; ++r)
    namer.addBox({side, side, height}, [&](const Index3& i) {
      if (i[0] == 0 && i[1] == 0) return std::array{-1, 0, 0, i[2]};
      if (i[0] == 0) return std::array{(r + 1) % regions, i[1], 0, i[2]};
      return std::array{r, i[0], i[1], i[2]};
    });
  return model;
}

Model moebiusBand(int length, int width) {
  Model model;
  Namer namer(model);
  for (int half = 0; half < 2; ++half)
    namer.addBox({length, width, 1}, [&](const Index3& i) {
      const int along = half * (length - 1) + i[0];
      if (along == 2 * (length - 1)) return std::array{0, 0, width - 1 - i[1], 0};
      return std::array{0, along, i[1], 0};
    });
  return model;
}

ModelBox partOf(const ModelBox& box, const Index3& first, const Index3& last, int region) {
  ModelBox part{region, {}, {}, {}, box.unstructured};
  for (int a = 0; a < 3; ++a) {
    part.lower[a] = box.lower[a] + first[a];
    part.extent[a] = last[a] - first[a] + 1;
  }
  forEachIndex(part.extent, [&](const Index3& i) {
    part.nodes.push_back(box.at({first[0] + i[0], first[1] + i[1], first[2] + i[2]}));
  });
  return part;
}

Model tJunction(const Index3& extent, int cutX, int cutY) {
  Model model = lattice(extent);
  const ModelBox whole = model.boxes[0];
  const Index3 last = lastOf(whole);
  model.boxes = {partOf(whole, {0, 0, 0}, {last[0], cutY, last[2]}, 0),
                 partOf(whole, {0, cutY, 0}, {cutX, last[1], last[2]}, 1),
                 partOf(whole, {cutX, cutY, 0}, last, 2)};
  return model;
}

Model lShape(const Index3& extent, int cutX, int cutY) {
  Model model;
  ModelBox box{0, {}, extent, {}};
  forEachIndex(extent, [&](const Index3& i) {
    box.nodes.push_back(i[0] > cutX && i[1] > cutY ? hole : model.nodes++);
  });
  model.boxes = {box};
  return model;
}

void cutIntoRegions(Model& model, const std::array<std::vector<int>, 3>& cuts) {
  const ModelBox whole = model.boxes[0];
  std::array<std::vector<int>, 3> ends = cuts;
  Index3 counts{};
  for (int a = 0; a < 3; ++a) {
    ends[a].insert(ends[a].begin(), 0);
    ends[a].push_back(whole.extent[a] - 1);
    counts[a] = static_cast<int>(ends[a].size()) - 1;
  }
  model.boxes.clear();
  forEachIndex(counts, [&](const Index3& r) {
    model.boxes.push_back(partOf(whole, {ends[0][r[0]], ends[1][r[1]], ends[2][r[2]]},
                                 {ends[0][r[0] + 1], ends[1][r[1] + 1], ends[2][r[2] + 1]},
                                 static_cast<int>(model.boxes.size())));
  });
}

void cutIntoPieces(Model& model, Random& random, int overlap) {
  for (int round = 0; round < 2; ++round) {
    std::vector<ModelBox> pieces;
    for (const ModelBox& box : model.boxes) {
      const int axis = between(random, 0, 2);
      if (box.extent[axis] < 2) {
        pieces.push_back(box);
        continue;
      }
      Index3 first{};
      Index3 last = lastOf(box);
      first[axis] = between(random, 1, box.extent[axis] - 1);
      pieces.push_back(partOf(box, first, last, box.region));
      last[axis] = std::min(first[axis] - 1 + overlap, last[axis]);
      pieces.push_back(partOf(box, {}, last, box.region));
    }
    model.boxes = pieces;
  }
}

void turnBoxes(Model& model, Random& random) {
  for (ModelBox& box : model.boxes) {
    Index3 order = {0, 1, 2};
    for (int turn = between(random, 0, 5); turn > 0; --turn)
      std::next_permutation(order.begin(), order.end());
    const int flips = between(random, 0, 7);
    ModelBox turned{box.region, {-3, 0, 5}, {}, {}, box.unstructured};
    for (int a = 0; a < 3; ++a) turned.extent[a] = box.extent[order[a]];
    forEachIndex(turned.extent, [&](const Index3& i) {
      Index3 old{};
      for (int a = 0; a < 3; ++a)
        old[order[a]] = ((flips >> a) & 1) != 0 ? turned.extent[a] - 1 - i[a] : i[a];
      turned.nodes.push_back(box.at(old));
    });
    box = turned;
  }
}

void fillMatrix(Model& model, const Coefficients& coefficients, unsigned seed) {
  Random random(seed);
  const auto unit = [&] { return between(random, 0, 1000000) / 1e6; };
  const int n = model.equations;
  model.rows.assign(model.size(), {});
  std::map<std::pair<int, int>, double> pairs = neighbourPairs(model, coefficients);
  for (int stray = 0; stray < coefficients.strayEntries; ++stray)
    pairs[{between(random, 0, model.nodes - 1), between(random, 0, model.nodes - 1)}] = 1;
  for (const auto& [pair, axisWeight] : pairs) {
    const double size = axisWeight * std::pow(coefficients.contrast, unit());
    for (int r = 0; r < n; ++r) {
      const int a = pair.first * n + r;
      const int b = pair.second * n + r;
      model.link(a, b, size);
      if (n > 1) model.link(a, pair.second * n + (r + 1) % n, 0.1 * size * unit());
      const double drift = coefficients.skew * size * unit();
      model.rows[a][b] -= drift;
      model.rows[a][a] += drift;
    }
  }
  for (int row = 0; row < model.size(); ++row) model.rows[row][row] += coefficients.shift;
}

Model randomModel(unsigned seed, bool symmetric, std::string& description) {
  constexpr unsigned kinds = 9;
  static const char* const names[kinds] = {
      "lattice", "three around an edge", "five around an edge", "T-junction",       "L-shape",
      "regions", "L-shape of two boxes", "Moebius band",        "part unstructured"};
  Random random(seed);
  const unsigned kind = seed % kinds;
  const int dimension = between(random, kind == 0 ? 1 : 2, 3);
  const Index3 extent = {between(random, 5, dimension == 3 ? 12 : 41),
                         dimension > 1 ? between(random, 5, 11) : 1,
                         dimension > 2 ? between(random, 2, 7) : 1};
  const int cutX = between(random, 1, extent[0] - 2);
  const int cutY = between(random, 1, std::max(extent[1] - 2, 1));
  Model model = kind == 1 || kind == 2   ? aroundAnEdge(kind == 1 ? 3 : 5, cutY + 2, extent[2])
                : kind == 3              ? tJunction(extent, cutX, cutY)
                : kind == 4 || kind == 6 ? lShape(extent, cutX, cutY)
                : kind == 7              ? moebiusBand(cutX + 2, extent[1])
                                         : lattice(extent);
  if (kind == 5 || kind == 8) cutIntoRegions(model, {{{cutX}, {cutY}, {}}});
  if (kind == 8) model.boxes[between(random, 0, 3)].unstructured = true;

  model.equations = between(random, 0, 3) == 0 ? between(random, 2, 3) : 1;
  Coefficients coefficients;
  coefficients.axesAtOnce = between(random, 1, 3);
  coefficients.contrast = between(random, 0, 1) == 0 ? 2 : 1e3;
  coefficients.skew = symmetric ? 0 : 0.5;
  coefficients.strayEntries = between(random, 0, 2) == 0 ? 3 : 0;
  coefficients.axisWeight[between(random, 0, 2)] = between(random, 0, 3) == 0 ? 0.05 : 1;
  fillMatrix(model, coefficients, seed);

  if (kind == 6) {
    const ModelBox whole = model.boxes[0];
    const Index3 last = lastOf(whole);
    model.boxes = {partOf(whole, {}, {last[0], cutY, last[2]}, 0),
                   partOf(whole, {0, cutY + 1, 0}, {cutX, last[1], last[2]}, 0)};
  } else {
    turnBoxes(model, random);
  }
  const int overlap = between(random, -2, 3);
  if (overlap >= 0) cutIntoPieces(model, random, overlap);

  std::ostringstream out;
  out << "seed " << seed << ": " << names[kind] << ", " << dimension << "D, " << model.equations
      << " equations, " << model.boxes.size() << " boxes, overlap " << overlap;
  description = out.str();
  return model;
}

}  // namespace RegionMG::Test
