#ifndef REGIONMG_CREATETPETRAPRECONDITIONER_HPP
#define REGIONMG_CREATETPETRAPRECONDITIONER_HPP

// The counterpart of MueLu_CreateTpetraPreconditioner.hpp: RegionMG.hpp, and the headers of Teuchos
// and Tpetra that an application gets through MueLu's.

#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Tpetra_BlockCrsMatrix.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_RowMatrix.hpp>

#include "RegionMG.hpp"

#endif
