# shellcheck shell=bash
# Completes commands, options and choices by reading them from --help, and file names otherwise.
_pitchforge() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} help choices
  if ((COMP_CWORD == 1)); then
    choices=$("$1" --help | sed -n '/^Subcommands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
  else
    help=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | grep '^  -')
    if [[ $word == -* ]]; then
      choices=$(awk '{print $1}' <<<"$help" | tr , '\n')
    else
      choices=$(awk -v option=",$previous," 'index("," $1 ",", option) && $2 ~ /[a-z].*\|/ {print $2}' <<<"$help" | tr '|' '\n')
    fi
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _pitchforge pitchforge
