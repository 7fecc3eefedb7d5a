# shellcheck shell=sh
# An X server of the test's own, and the means to use a window on it. Nothing waits for a fixed time: each step
# is tried again until what it expects has come true.

server='' viewer='' window='' step='starting'
trap 'kill $viewer $server 2>/dev/null || true' EXIT
trap 'exit 1' INT TERM

fail() {
    echo "test_viewer.sh: $step: $1; see $PWD" >&2
    [ ! -f err ] || cat err >&2
    exit 1
}

eventually() {
    deadline=$(($(date +%s) + 60))
    until "$@"; do
        [ -z "$viewer" ] || kill -0 "$viewer" 2>/dev/null || "$@" || fail "the program ended before: $*"
        [ "$(date +%s)" -lt "$deadline" ] || fail "never true: $*"
        sleep 0.03
    done
}

start_server() {
    Xvfb -displayfd 3 -nolisten tcp -noreset -screen 0 800x600x24 3>display 2>server.log &
    server=$!
    eventually test -s display
    DISPLAY=:$(cat display)
    export DISPLAY
    export DBUS_SESSION_BUS_ADDRESS=disabled: DBUS_SYSTEM_BUS_ADDRESS=disabled: # nor the desktop's services
    unset WAYLAND_DISPLAY SDL_VIDEODRIVER
}

find_window() {
    window=$(xdotool search --onlyvisible --pid "$viewer" 2>/dev/null)
}

# Starts a program, with its output in `out` and `err`, and its input from the pipe `drops`.
open_window() {
    "$@" <>drops >out 2>err &
    viewer=$!
    eventually find_window
    xdotool windowfocus --sync "$window" mousemove --window "$window" 1 1
}

has_ended() {
    ! kill -0 "$viewer" 2>/dev/null
}

# The argument is how many lines standard error must have by then.
quit() {
    xdotool key q
    eventually has_ended
    wait "$viewer" || fail "exit status $? after q"
    viewer=''
    [ "$(wc -l <err)" = "$1" ] || fail "standard error does not have $1 lines"
}

title_has() {
    xdotool getwindowname "$window" | grep -qF -- "$1"
}

point_at() {
    xdotool mousemove --window "$window" "$1" "$2"
}

# drag BUTTON X Y X Y
drag() {
    xdotool mousemove --window "$window" "$2" "$3" mousedown "$1" \
        mousemove --window "$window" $((($2 + $4) / 2)) $((($3 + $5) / 2)) \
        mousemove --window "$window" "$4" "$5" mouseup "$1"
}

has_more_lines() {
    [ "$(wc -l <out)" -gt "$1" ]
}

# Runs xdotool, and sets `answer` to the line that the viewer then prints. Events keep their order, so all
# earlier ones have been handled by then.
ask() {
    lines=$(wc -l <out)
    xdotool "$@"
    eventually has_more_lines "$lines"
    answer=$(tail -n 1 out)
}

same() {
    status=0
    limn diff "$@" >diff.log 2>&1 || status=$?
    [ "$status" != 2 ] || fail "$(cat diff.log)"
    return "$status"
}

capture() {
    import -silent -window "$window" -depth 8 window.ppm 2>import.log
}

# shows PICTURE [OPTION OF limn diff]...
shows() {
    capture && same window.ppm "$@"
}

shows_other_than() {
    capture && ! same window.ppm "$@"
}

# Runs the command that the viewer prints, to make NAME.png. The window must come to show exactly that.
settle_as() {
    ask key p
    command=$answer
    eval "$command -o $1.png" 2>render.log || fail "$command: $(cat render.log)"
    eventually shows "$1.png"
    eventually title_has ', ready)'
}

# As settle_as NAME, and the picture must not be OTHER.png.
change_to() {
    settle_as "$1"
    ! same "$1.png" "$2.png" || fail "$1.png is still $2.png"
}

expect_in() {
    case $1 in
    *"$2"*) ;;
    *) fail "expected '$2' in: $1" ;;
    esac
}

# The value of a flag in the last command that was printed.
flag() {
    echo "$command" | sed -n "s/.* --$1 \([^ ]*\).*/\1/p"
}

# expect_near X,Y,Z X,Y,Z DISTANCE
expect_near() {
    echo "$1,$2,$3" | awk -F, '{ exit !(NF == 7 && ($1 - $4)^2 + ($2 - $5)^2 + ($3 - $6)^2 <= $7^2) }' ||
        fail "'$1' is not within $3 of '$2'"
}

# expect_refusal CAUSE COMMAND...
expect_refusal() {
    cause=$1 status=0
    shift
    "$@" >out 2>err || status=$?
    [ "$status $(wc -l <err)" = '2 1' ] || fail "exit status $status, or not one line, from: $*"
    expect_in "$(cat err)" "$cause"
}
