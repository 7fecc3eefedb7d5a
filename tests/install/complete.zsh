# Usage: zsh -f complete.zsh FOLDER LINE
# Types the line and a tab into a zsh that has the folder's completion, and prints what the line then holds.
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell "fpath=(${(q)1} \$fpath); autoload compinit; compinit -u -D; bindkey -e"
zpty -w shell "$2"$'\t\C-aprint -r -- "<<"\C-e ">>"DONE'
zpty -r shell screen '*>>DONE*'
zpty -d shell
print -r -- ${screen##*<<}
