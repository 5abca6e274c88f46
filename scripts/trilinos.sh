# shellcheck shell=bash disable=SC2154
# ./quickstart trilinos. It is read by quickstart, whose functions and variables it uses.

# Unpacks Debian's source package into a folder. apt gets lists of its own, made from the system's.
unpack_debian_source() {
  local source=$1 apt=$1.download list
  rm -rf "$apt"
  mkdir -p "$apt"/{sources,lists/partial,cache,unpacked}
  for list in /etc/apt/sources.list /etc/apt/sources.list.d/*.{list,sources}; do
    [[ -f $list ]] || continue
    sed -E '/^deb-src /d; s/^deb /deb-src /; s/^Types:.*/Types: deb-src/' "$list" \
      >"$apt/sources/${list##*/}"
  done
  local options=(-qq -o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$apt/sources"
    -o "Dir::State::Lists=$apt/lists" -o "Dir::Cache=$apt/cache" -o "APT::Sandbox::User=$(id -un)")

  say "downloading Debian's source of Trilinos"
  apt-get "${options[@]}" update >&2 || say "not every repository offers sources; going on"
  (cd "$apt" && apt-get "${options[@]}" source --download-only --tar-only trilinos >&2) ||
    die "apt-get could not fetch the source of Trilinos; name a SOURCE_DIR instead"
  tar -xf "$apt"/trilinos_*.orig.tar.* -C "$apt/unpacked" --strip-components=1
  mv "$apt/unpacked" "$source"
  rm -rf "$apt"
}

# TriBITS wants an extra repository inside its source tree. A folder of links leaves the user's alone.
link_source() {
  local entry
  mkdir -p "$2"
  find "$2" -maxdepth 1 -type l -delete
  for entry in "$1"/*; do
    ln -s "$entry" "$2/"
  done
}

build_inside_trilinos() {
  local argument given='' only_configure=no source arguments=() further=()
  for argument in "$@"; do
    case $argument in
      --configure-only) only_configure=yes ;;
      -*) die "trilinos does not take $argument" ;;
      *)
        [[ -z $given ]] || die "trilinos takes one SOURCE_DIR"
        [[ -f $argument/PackagesList.cmake && -d $argument/cmake/tribits ]] ||
          die "$argument is not a source tree of Trilinos: it lacks PackagesList.cmake or cmake/tribits"
        given=$(cd "$argument" && pwd)
        ;;
    esac
  done
  if is_debian_12; then
    install_with_apt "${build_packages[@]}" libblas-dev liblapack-dev libgtest-dev libgmock-dev
  elif [[ -z $given ]]; then
    die "the source of Trilinos is fetched on Debian 12 only; name a SOURCE_DIR"
  fi

  local work=${REGIONMG_TRILINOS_DIR:-$build/trilinos}
  mkdir -p "$work"
  work=$(cd "$work" && pwd)
  build=$work/build
  source=$work/source
  if [[ -n $given && $given != "$source" ]]; then
    source=$work/links
    link_source "$given" "$source"
  elif [[ ! -d $source ]]; then
    unpack_debian_source "$source"
  fi
  ln -sfnT "$root" "$source/regionmg"

  arguments=(-C "$root/cmake/TrilinosWithOpenMP.cmake" "-DCMAKE_INSTALL_PREFIX=$work/install")
  [[ -f $build/CMakeCache.txt ]] || ! have ninja || arguments+=(-G Ninja)
  ! have ccache || arguments+=(-DCMAKE_{C,CXX}_COMPILER_LAUNCHER=ccache)
  if [[ -n ${REGIONMG_TEST_DATA_DIR:-} ]]; then
    arguments+=("-DRegionMG_TEST_DATA_DIR=$(cd "$REGIONMG_TEST_DATA_DIR" && pwd)")
  fi
  read -r -a further <<<"${REGIONMG_CMAKE_ARGS:-}"
  if ! cmake -S "$source" -B "$build" "${arguments[@]}" "${further[@]}" >"$work/configure.log" 2>&1; then
    grep -A 12 -m 3 'CMake Error' "$work/configure.log" >&2 || true
    die "Trilinos did not configure; see $work/configure.log"
  fi
  say "$(grep -E '^Final set of enabled (top-level )?packages' "$work/configure.log" | head -n 1)"
  [[ $only_configure == no ]] || return 0

  compile
  run_tests "$build" --label-regex '^RegionMG' --exclude-regex '_np[3-9]$'
}
