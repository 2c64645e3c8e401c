# Bash completion for stepbench. It asks the program itself, so it knows every command and option.

# The first word of each entry that the program prints under a heading.
_stepbench_entries() {
  "$program" "${@:2}" 2>/dev/null | sed -n "/^$1/,/^\$/s/^  \([^ ]\+\).*/\1/p" | tr ',' '\n'
}

_stepbench() {
  local program=${1/#\~/$HOME} word=$2 before=$3 command=${COMP_WORDS[1]} words=
  # Bash cuts --machine=mill into three words.
  [[ $before == = && $COMP_CWORD -ge 2 ]] && before=${COMP_WORDS[COMP_CWORD - 2]}
  case $COMP_CWORD:$before:$word in
    1:*:-*) words=$(_stepbench_entries Options --help) ;;
    1:*) words=$(_stepbench_entries Subcommands --help) ;;
    *:--machine:*) words=$(_stepbench_entries Machines list machines) ;;
    *:--driver:* | *:driver.model:* | *:driver.?.model:*)
      words=$(_stepbench_entries Drivers list drivers | tail -n +2) ;;
    *:--target:*) words="sim emu hil" ;;
    *:--port:*) words=$(compgen -G '/dev/tty[AU][CS][MB]*') ;;
    2:list:*) words="machines drivers scenarios keys config" ;;
    *:*:-*) words=$(_stepbench_entries Options "$command" --help) ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

# Where nothing above fits, file names are offered.
complete -o default -F _stepbench stepbench
