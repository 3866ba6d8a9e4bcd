# shellcheck shell=bash
# Completes covey's commands, flags and choices by asking the program. Where it offers nothing, the shell offers files.
# zsh reads this too, after `autoload -U compinit bashcompinit && compinit && bashcompinit`.

_covey() {
  local words=() index word
  for ((index = 1; index < COMP_CWORD; index++)); do
    # Bash splits --flag=VALUE and HOST:PORT into three words.
    word=${COMP_WORDS[index]}
    [[ $word == = || $word == : || ${COMP_WORDS[index - 1]} == : ]] || words+=("$word")
  done
  word=${COMP_WORDS[COMP_CWORD]}
  [[ $word != : && ${COMP_WORDS[COMP_CWORD - 1]} != : ]] || return 0
  COMPREPLY=()
  while IFS= read -r word; do
    COMPREPLY+=("$word")
  done < <("${COMP_WORDS[0]/#\~/$HOME}" --complete "${words[@]}" "${word#=}" 2>/dev/null)
}

complete -o default -F _covey covey covey-agent covey-server covey-sim
