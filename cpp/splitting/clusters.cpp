#include "splitting/clusters.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/buffer.hpp"

namespace anisotropy::splitting {

// Follows a chain of nearest neighbours until two groups are each other's nearest, and joins them.
// Each label ends as the first item of its group.
void Clusters::join(Worker& worker) {
  const Index count = std::ssize(labels_);
  linkage_ = distances_;
  sizes_.assign(count, 1);
  std::vector<Index> open(count), chain;
  std::iota(open.begin(), open.end(), 0);
  std::iota(labels_.begin(), labels_.end(), 0);
  while (open.size() > 1) {
    if (chain.empty()) chain.push_back(open.front());
    const Index last = chain.back(), before = chain.size() > 1 ? chain.end()[-2] : -1;
    const double* row = &linkage_[last * count];
    Index nearest = before;
    double least = before < 0 ? infinity : row[before];
    for (const Index other : open) {
      if (other == last || !(row[other] < least)) continue;
      least = row[other];
      nearest = other;
    }
    if (!(least <= 1)) {
      // No later join can bring another group nearer, so this one is complete.
      std::erase(open, last);
      chain.pop_back();
    } else if (nearest != before) {
      chain.push_back(nearest);
    } else {
      chain.resize(chain.size() - 2);
      const Index kept = std::min(last, before), gone = std::max(last, before);
      const double share = sizes_[gone] / (sizes_[kept] + sizes_[gone]);
      std::erase(open, gone);
      for (const Index other : open) {
        double& distance = linkage_[kept * count + other];
        distance += share * (linkage_[gone * count + other] - distance);
        linkage_[other * count + kept] = distance;
      }
      sizes_[kept] += sizes_[gone];
      labels_[gone] = kept;
      worker.check();
    }
  }
  for (Index& label : labels_) label = labels_[label];
}

const std::vector<Index>& Clusters::find(std::span<const Item> items, Worker& worker) {
  const Index count = std::ssize(items);
  labels_.resize(count);
  distances_.resize(count * count);
  for (Index i = 0; i < count; ++i) {
    for (Index j = 0; j <= i; ++j) {
      const auto &a = items[i].place, &b = items[j].place;
      const double x = a[0] - b[0], y = a[1] - b[1], z = a[2] - b[2];
      distances_[i * count + j] = distances_[j * count + i] = std::sqrt(x * x + y * y + z * z);
    }
  }
  join(worker);
  std::vector<double> weights(count);
  std::vector<Index> groups, rank(count);
  for (Index i = 0; i < count; ++i) {
    weights[labels_[i]] += items[i].weight;
    if (labels_[i] == i) groups.push_back(i);
  }
  std::stable_sort(groups.begin(), groups.end(),
                   [&](Index a, Index b) { return weights[a] > weights[b]; });
  for (Index i = 0; i < std::ssize(groups); ++i) rank[groups[i]] = i;
  for (Index& label : labels_) label = rank[label];
  return labels_;
}

Index Clusters::centre(Index cluster) const {
  const Index count = std::ssize(labels_);
  Index best = -1;
  double least = infinity;
  for (Index i = 0; i < count; ++i) {
    if (labels_[i] != cluster) continue;
    double total = 0;
    for (Index j = 0; j < count; ++j)
      total += labels_[j] == cluster ? distances_[i * count + j] : 0;
    // A tie must not be settled by the last bit.
    if (best >= 0 && !(total < least - 1e-6)) continue;
    least = total;
    best = i;
  }
  return best;
}

}  // namespace anisotropy::splitting
