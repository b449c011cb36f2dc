# Usage: zsh complete.zsh FOLDER LINE
#
# Prints what zsh shows when Tab is pressed after LINE, with the completions in FOLDER. Completion
# runs only in an interactive shell, so this drives one through a terminal.
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell "fpath=(${(q)1} \$fpath); autoload compinit; compinit -u -D; LISTMAX=1000; unsetopt list_ambiguous"
zpty -w shell 'finish() { print; print FINI""SHED }; zle -N finish; bindkey "^T" finish; print REA""DY'
zpty -r shell seen '*READY*'
zpty -w -n shell "$2"$'\t\C-t'
zpty -r shell seen '*FINISHED*'
zpty -d shell
print -r -- "$seen"
