// The matrix, from dense element matrices. It shares no arithmetic with the kernels, so that each
// can be checked against the other.

#include "RegionMGForest_Integrals.hpp"

namespace RegionMG::Details::Adaptive {
namespace {

/// A cell or a face.
struct Block {
  const int* nodes;
  int count;
  std::vector<double> matrix;
};

/// The gradient of a function that has only one component.
Tensor inComponent(int component, const Point& gradient) {
  Tensor result{};
  result[component] = gradient;
  return result;
}

std::vector<double> cellMatrix(const Form& form, const Cell& cell,
                               const std::vector<Point>& slopes) {
  const int count = form.basis().size();
  const int components = form.components();
  const int size = count * components;
  std::vector<double> matrix(static_cast<std::size_t>(size) * size);
  std::array<Point, 27> gradients;
  std::array<std::array<std::array<double, 81>, 3>, 3> stresses;
  for (int q = 0; q < form.cellRule().size(); ++q) {
    const Metric metric = form.geometry().at(cell, form.cellRule().points[q]);
    const Material material = form.materialAt(metric.position);
    const double weight = metric.volume * form.cellRule().weights[q];
    for (int i = 0; i < count; ++i) gradients[i] = inSpace(slopes[q * count + i], metric.inverse);
    for (int j = 0; j < size; ++j) {
      const Tensor stress =
          form.stress(material, inComponent(j % components, gradients[j / components]));
      for (int c = 0; c < components; ++c)
        for (int k = 0; k < 3; ++k) stresses[c][k][j] = weight * stress[c][k];
    }
    for (int i = 0; i < size; ++i) {
      const Point g = gradients[i / components];
      const auto& s = stresses[i % components];
      for (int j = 0; j < size; ++j)
        matrix[i * size + j] += g[0] * s[0][j] + g[1] * s[1][j] + g[2] * s[2][j];
    }
  }
  return matrix;
}

std::vector<double> faceMatrix(const Form& form, const Face& face) {
  const int count = form.basis().size();
  const int components = form.components();
  const int size = 2 * count * components;
  std::vector<double> matrix(static_cast<std::size_t>(size) * size);
  std::vector<double> jumps(size);
  std::vector<Point> fluxes(size);
  for (int q = 0; q < form.sideRule().size(); ++q) {
    const FacePoint point = form.facePoint(face, q);
    const Point& local = form.sideRule().points[q];
    for (int j = 0; j < size; ++j) {
      const int side = j / components / count;
      const int node = j / components % count;
      jumps[j] = (side == 0 ? 1 : -1) * form.basis().value(node, local);
      const Point gradient = inSpace(form.basis().slope(node, local), point.inverse[side]);
      const Tensor stress =
          form.stress(point.material[side], inComponent(j % components, gradient));
      for (int c = 0; c < components; ++c) fluxes[j][c] = inner(stress[c], point.normal);
    }
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size && jumps[i] != 0; ++j) {
        const double half = j % components == i % components ? point.penalty * jumps[j] / 2 : 0;
        const double term = jumps[i] * (half - fluxes[j][i % components]);
        matrix[i * size + j] += term;
        matrix[j * size + i] += term;
      }
    }
  }
  return matrix;
}

struct Entry {
  long long column;
  double value;
};

/// Rows of Cᵀ K C, where K has the blocks and C gives every node from the unfixed ones.
class Condenser {
 public:
  Condenser(const Form& form, const Nodes& nodes)
      : components_(form.components()),
        sums_(nodes.kinds.size() * components_),
        met_(nodes.size()) {
    std::vector<Point> slopes;
    const int count = form.basis().size();
    for (const Point& point : form.cellRule().points)
      for (int i = 0; i < count; ++i) slopes.push_back(form.basis().slope(i, point));
    for (std::size_t cell = 0; cell < nodes.cells.size(); ++cell)
      blocks_.push_back(
          {&nodes.ofCells[cell * count], count, cellMatrix(form, nodes.cells[cell], slopes)});
    for (std::size_t face = 0; face < nodes.faces.size(); ++face)
      blocks_.push_back(
          {&nodes.ofFaces[2 * face * count], 2 * count, faceMatrix(form, nodes.faces[face])});
    form.requireSoundCoefficients();

    const Sums& hanging = nodes.hanging;
    std::vector<int> rowOf(nodes.size(), -1);
    for (int row = 0; row < hanging.rows(); ++row) rowOf[hanging.target[row]] = row;
    for (int node = 0; node < nodes.size(); ++node) {
      if (nodes.kinds[node] == NodeKind::Free) masters_.add(node, 1);
      const int row = rowOf[node];
      for (int e = row < 0 ? 0 : hanging.start[row]; row >= 0 && e < hanging.start[row + 1]; ++e)
        if (nodes.kinds[hanging.source[e]] == NodeKind::Free)
          masters_.add(hanging.source[e], hanging.weight[e]);
      masters_.endRow(node);
    }
    uses_.resize(nodes.size());
    for (const Block& block : blocks_)
      for (int i = 0; i < block.count; ++i)
        for (int e = masters_.start[block.nodes[i]]; e < masters_.start[block.nodes[i] + 1]; ++e)
          uses_[masters_.source[e]].push_back({&block, i, static_cast<float>(masters_.weight[e])});
  }

  /// This rank's share of a row, with the given first column of each node.
  void row(int node, int component, const std::vector<long long>& columns,
           std::vector<Entry>& out) {
    for (const Use& use : uses_[node]) {
      const Block& block = *use.block;
      const double* entries =
          &block.matrix[(use.index * components_ + component) * block.count * components_];
      for (int j = 0; j < block.count; ++j, entries += components_) {
        for (int e = masters_.start[block.nodes[j]]; e < masters_.start[block.nodes[j] + 1]; ++e) {
          const int other = masters_.source[e];
          if (met_[other] == 0) touched_.push_back(other);
          met_[other] = 1;
          for (int c = 0; c < components_; ++c)
            sums_[other * components_ + c] += use.weight * masters_.weight[e] * entries[c];
        }
      }
    }
    for (const int other : touched_) {
      met_[other] = 0;
      for (int c = 0; c < components_; ++c) {
        double& sum = sums_[other * components_ + c];
        if (sum != 0) out.push_back({columns[other] + c, sum});
        sum = 0;
      }
    }
    touched_.clear();
  }

 private:
  struct Use {
    const Block* block;
    int index;
    float weight;
  };

  int components_;
  std::vector<Block> blocks_;
  Sums masters_;  ///< C, with a row for every node.
  std::vector<std::vector<Use>> uses_;
  std::vector<double> sums_;
  std::vector<char> met_;
  std::vector<int> touched_;
};

}  // namespace

AssembledRows assembleRows(const Form& form, const Nodes& nodes) {
  const int components = form.components();
  const int width = nodes.block * components;
  const int rows = nodes.unfixed * components;
  const long long first = nodes.comm().countBefore(rows);
  const std::vector<Ref> owners = nodes.ghosts->fetch([&](int block) {
    return Ref{nodes.comm().rank(), block};
  });
  std::vector<long long> columns(nodes.size());
  for (int node = 0; node < nodes.unfixed; ++node) columns[node] = first + node * components;
  combine(*nodes.ghosts, nodes.owned / nodes.block, columns, nodes.block, std::plus<>());

  struct Foreign {
    int row;
    Entry entry;
  };
  Condenser condenser(form, nodes);
  std::vector<Entry> entries;
  Mail<Foreign> mail;
  for (int ghost = 0; ghost < static_cast<int>(owners.size()) * width; ++ghost) {
    const Ref& owner = owners[ghost / width];
    entries.clear();
    condenser.row(nodes.owned + ghost / components, ghost % components, columns, entries);
    for (const Entry& entry : entries)
      mail[owner.rank].push_back({owner.index * width + ghost % width, entry});
  }
  std::map<int, std::vector<Entry>> received;
  for (const Foreign& foreign : nodes.comm().collect(mail))
    received[foreign.row].push_back(foreign.entry);

  AssembledRows result;
  for (int row = 0; row < rows; ++row) {
    entries.clear();
    if (const auto more = received.find(row); more != received.end()) entries = more->second;
    condenser.row(row / components, row % components, columns, entries);
    std::sort(entries.begin(), entries.end(),
              [](const Entry& a, const Entry& b) { return a.column < b.column; });
    for (const Entry& entry : entries) {
      if (result.column.size() == result.start.back() || result.column.back() != entry.column) {
        result.column.push_back(entry.column);
        result.value.push_back(0);
      }
      result.value.back() += entry.value;
    }
    result.start.push_back(result.column.size());
  }
  return result;
}

}  // namespace RegionMG::Details::Adaptive
