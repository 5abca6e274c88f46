#include "RegionMG_Reasons.hpp"

#include <utility>

namespace RegionMG::Details {

std::vector<std::string> notesFor(Reasons reasons) {
  static const std::pair<Reason, const char*> sentences[] = {
      {dominantAxis,
       "Lines are solved along an axis that is far stronger than the others in many rows."},
      {roughAlongLines,
       "The coefficients vary sharply or their strong axis changes, so the lines' axis is not "
       "coarsened and the weights come from line solves."},
      {weakAxis,
       "An axis that is much weaker than the others is not coarsened until it is about as strong."},
      {exchangingEquations,
       "Equations that exchange strongly within a node share their interpolation weights."},
      {obliqueAnisotropy, "ILU smooths where the strong direction runs across the axes."},
      {slowVariation, "The coefficients vary slowly, so linear weights serve."}};
  std::vector<std::string> notes;
  for (const auto& [reason, sentence] : sentences)
    if ((reasons & reason) != 0) notes.emplace_back(sentence);
  return notes;
}

}  // namespace RegionMG::Details
