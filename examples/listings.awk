# Copies a Markdown page, filling each code block that follows a line
#
#   <!-- listing: examples/demo.f solve -->
#
# from that file, between its comment lines [solve] and [/solve]. Several names give several
# regions, a blank line apart, and no name gives the whole file. Free-form code is moved left to the
# margin.

function fail(why) {
    print FILENAME ":" FNR ": " why > "/dev/stderr"
    failed = 1
    exit 1
}

# The name in a line that holds only a comment with a mark, else "".
function mark(line) {
    if (line !~ /^(C| *!| *\/\*) +\[\/?[a-z_]+\]( \*\/)?$/)
        return ""
    return substr(line, index(line, "[") + 1, index(line, "]") - index(line, "[") - 1)
}

function print_region(file, name,    line, inside, margin) {
    while ((getline line < file) > 0) {
        if (inside && mark(line) == "/" name) {
            close(file)
            return
        }
        if (inside && mark(line) == "")
            print substr(line, margin)
        if (mark(line) == name) {
            inside = 1
            margin = match(line, /[^ ]/)
        }
    }
    fail("there is no region [" name "] in " file)
}

function print_file(file,    line, status) {
    while ((status = getline line < file) > 0)
        if (mark(line) == "")
            print line
    if (status < 0)
        fail("cannot read " file)
    close(file)
}

state == "marked" {
    if ($0 !~ /^```/)
        fail("a code block must follow the mark")
    print
    if (words == 4)
        print_file(word[3])
    for (i = 4; i < words; i++) {
        if (i > 4)
            print ""
        print_region(word[3], word[i])
    }
    state = "old"
    next
}

state == "old" && !/^```/ { next }

{
    print
    state = ""
}

/^<!-- listing:/ {
    words = split($0, word, " ")
    if (words < 4 || word[words] != "-->")
        fail("a mark names a file, and any of its regions")
    state = "marked"
}

END {
    if (!failed && state != "")
        fail("the code block does not end")
    exit failed
}
