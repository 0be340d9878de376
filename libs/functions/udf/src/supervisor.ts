/**
 * The bash program that stands between us and a user's command (`$1`), as the leader of a new
 * session. It is a process of its own because it must outlive a `kill -9` of ours.
 *
 * Descriptor 3 is a control socket. The command's exit status comes back on it, and when our end
 * closes, for whatever reason, the supervisor removes the scratch folder (`$2`) and ends every
 * descendant: with SIGTERM, then a second later with SIGKILL.
 *
 * Node gives a child sockets, on which `/dev/stdin` and `/dev/stderr` cannot be opened, so each
 * stream passes through a relay that makes it a real pipe.
 */
export const SUPERVISOR = `
relay() { trap '' TERM; exec cat 3>&- 4>&- 5>&-; }
run() {
  trap : TERM
  (exec bash -o pipefail -c "$1" bash 2>&5 3>&- 4>&- 5>&-)
  echo $? >&3
}
exec 5<&0
{ relay <&5 | { run "$1" 5>&1 >&4 2>/dev/null | relay >&2; } 4>&1 | relay; } &
exec 5<&- </dev/null >/dev/null 2>&1
trap '' TERM PIPE
read -r -u 3
[[ -z $2 ]] || rm -rf -- "$2"

# Where there is a /proc, this also finds those that left the process group, as timeout(1) does.
LC_ALL=C
descendants=()
find_living() {
  local file pid name state parent group session rest parents=() groups=() known=-1
  for file in /proc/[0-9]*/stat; do
    read -r pid name state parent group session rest <"$file" || continue
    if [[ $name != *')' || $state$parent$group$session$rest == *')'* ]]; then # spaces in the name
      rest="$state $parent $group $session $rest"
      set -- \${rest##*) }
      state=$1 parent=$2 group=$3 session=$4
    fi
    [[ $pid == $$ || $state == Z || $session == 0 ]] && continue
    parents[pid]=$parent groups[pid]=$group
    [[ $session == $$ ]] && descendants[pid]=1
  done
  while ((known < \${#descendants[@]})); do
    known=\${#descendants[@]} living=() strays=()
    for pid in "\${!parents[@]}"; do
      [[ \${descendants[pid]}\${descendants[parents[pid]]} ]] || continue
      descendants[pid]=1 living+=("$pid")
      [[ \${groups[pid]} == $$ ]] || strays+=("$pid")
    done
  done
}
find_living
kill -TERM 0 "\${strays[@]}"
for pause in .01 .02 .04 .08 .15 .3 .4; do
  [[ \${living[*]}$(jobs -pr) ]] || break
  sleep $pause
  find_living
done
kill -KILL "\${living[@]}" 0
`;
