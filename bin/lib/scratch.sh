# For scripts that build clones of the checkout at $root in a scratch folder, $work, which goes when they end.

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

fail() {
  echo "$(basename "$0"): $*" >&2
  exit 1
}

# Runs a command, and shows its output only if it fails.
quietly() {
  "$@" >"$work/log" 2>&1 || {
    cat "$work/log" >&2
    fail "failed: $*"
  }
}

# Runs Maven with the local repository that the first argument names. The user's is read for plugins and libraries, and
# never written.
maven() {
  quietly "$root/mvnw" -B -q -Dmaven.repo.local="$work/$1" -Dmaven.repo.local.tail="$HOME/.m2/repository" "${@:2}"
}
