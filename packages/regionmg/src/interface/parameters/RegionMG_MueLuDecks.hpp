#ifndef REGIONMG_MUELUDECKS_HPP
#define REGIONMG_MUELUDECKS_HPP

#include <Teuchos_ParameterList.hpp>
#include <set>
#include <string>
#include <vector>

/// Turns what a list written for MueLu asks for into what RegionMG has.
namespace RegionMG::Details {

class Communicator;

/// Where the solver departs from a list.
struct Departures {
  std::set<std::string> ignored;   ///< Names.
  std::set<std::string> replaced;  ///< Sentences.

  /// One warning for all ignored names, and one for each replacement.
  std::vector<std::string> warnings() const;
};

/// The unwrapped list, overridden by the file that its "xml parameter file" names. Collective;
/// throws InputError.
Teuchos::ParameterList withParameterFile(const Teuchos::ParameterList& list,
                                         const Communicator& comm);

/// The list, over the values that its "problem: type" stands for.
Teuchos::ParameterList withProblemDefaults(const Teuchos::ParameterList& list);

/// The list with the nearest method in the place of each that RegionMG or this Trilinos lacks, and
/// without what "level N" may hold in MueLu to no effect here. Wrong types are left to the parser.
Teuchos::ParameterList inOurTerms(const Teuchos::ParameterList& list, Departures& departures);

/// What an Amesos2 solver takes of "coarse: params": the list itself, joined by the solver's own
/// in a sublist "Amesos2".
Teuchos::ParameterList forAmesos2(Teuchos::ParameterList params, const std::string& solver);

/// The list with a double for each whole number that Ifpack2 reads as one, at any depth.
Teuchos::ParameterList forIfpack2(Teuchos::ParameterList params);

}  // namespace RegionMG::Details

#endif
