# shellcheck shell=bash
# Completion for pixchar. The words come from the program's own help, so they cannot go stale.
_pixchar() {
    local word=${COMP_WORDS[COMP_CWORD]} command=${COMP_WORDS[1]} words=
    if ((COMP_CWORD == 1)); then
        words=$("$1" --help | sed -n 's/^  \([a-z]*\) .*/\1/p')
    elif [[ $word == -* ]]; then
        words=$("$1" "$command" --help 2>/dev/null | sed -n 's/^  \(-., \| \{4\}\)\(--[a-z-]*\).*/\2/p')
    elif [[ $command == init ]] && ((COMP_CWORD == 2)); then
        words=$("$1" init 2>/dev/null | sed -n 's/^\([a-z0-9_]*\)  .*/\1/p')
    elif [[ $command == fit ]] && ((COMP_CWORD == 2)); then
        words='tft oled aging'
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -o default -F _pixchar pixchar
