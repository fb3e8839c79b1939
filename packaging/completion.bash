# shellcheck shell=bash
# Completion for nashd, nashd-coordinator and nashctl. Flags and commands come
# from the programs' own --help, so they cannot fall out of date.

_nashd_complete() {
  local program=$1 word=$2 previous=$3 choices command=()
  case $previous in
    --method) choices="best-reply consensus" ;;
    --log-level) choices="debug info warning error off" ;;
    *)
      if [[ ${program##*/} == nashctl ]] && ((COMP_CWORD > 1)); then
        command=("${COMP_WORDS[1]}")
      fi
      if [[ $word == -* ]]; then
        choices=$("$program" "${command[@]}" --help 2>/dev/null | sed -n 's/^  \(-h,\)\?\(--[a-z-]*\).*/\2/p')
      elif ((COMP_CWORD == 1)); then
        choices=$("$program" --help | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
      fi
      ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "${choices-}" -- "$word")
}

complete -o default -F _nashd_complete nashd nashd-coordinator nashctl
