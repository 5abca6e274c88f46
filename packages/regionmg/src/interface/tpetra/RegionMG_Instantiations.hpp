#ifndef REGIONMG_INSTANTIATIONS_HPP
#define REGIONMG_INSTANTIATIONS_HPP

#include <TpetraCore_ETIHelperMacros.h>
#include <TpetraCore_config.h>

#include <Tpetra_ConfigDefs.hpp>
#include <Tpetra_Map_fwd.hpp>

// A source file defines REGIONMG_WITH_TYPES(SC, LO, GO, NO). REGIONMG_FOR_ALL_TYPES then repeats it
// for every real scalar, ordinal and Node type that Tpetra has enabled. It must follow
// TPETRA_ETI_MANGLING_TYPEDEFS().

#ifdef HAVE_TPETRA_INST_DOUBLE
#define REGIONMG_WITH_DOUBLE(LO, GO, NO) REGIONMG_WITH_TYPES(double, LO, GO, NO)
#else
#define REGIONMG_WITH_DOUBLE(LO, GO, NO)
#endif

#ifdef HAVE_TPETRA_INST_FLOAT
#define REGIONMG_WITH_FLOAT(LO, GO, NO) REGIONMG_WITH_TYPES(float, LO, GO, NO)
#else
#define REGIONMG_WITH_FLOAT(LO, GO, NO)
#endif

#ifdef HAVE_TPETRA_INST_LONG_DOUBLE
#define REGIONMG_WITH_LONG_DOUBLE(LO, GO, NO) REGIONMG_WITH_TYPES(long double, LO, GO, NO)
#else
#define REGIONMG_WITH_LONG_DOUBLE(LO, GO, NO)
#endif

#define REGIONMG_FOR_ALL_TYPES                 \
  TPETRA_INSTANTIATE_LGN(REGIONMG_WITH_DOUBLE) \
  TPETRA_INSTANTIATE_LGN(REGIONMG_WITH_FLOAT) TPETRA_INSTANTIATE_LGN(REGIONMG_WITH_LONG_DOUBLE)

#endif
