# awk -f links.awk PAGE...: prints each link of these Markdown pages that leads to no file, or to no
# heading of its page, and fails if there is one. Links to other sites are not followed.

# GitHub's anchor for a heading: lower case, hyphens for blanks, and no other punctuation.
function anchor_of(heading) {
    sub(/^#+ +/, "", heading)
    heading = tolower(heading)
    gsub(/[^a-z0-9_ -]/, "", heading)
    gsub(/ /, "-", heading)
    return heading
}

# Notes the anchors of a file, and returns whether it can be read.
function is_readable(file,    line, status, in_code) {
    if (file in readable)
        return readable[file]
    while ((status = getline line < file) > 0)
        if (line ~ /^```/)
            in_code = !in_code
        else if (!in_code && line ~ /^#+ /)
            anchors[file, anchor_of(line)] = 1
    close(file)
    return readable[file] = status == 0
}

function follow(target,    part, file) {
    if (target ~ /^[a-z]+:/)
        return
    split(target, part, "#")
    file = FILENAME
    if (part[1] != "") {
        sub(/[^\/]*$/, "", file)
        file = file part[1]
    }
    if (!is_readable(file) || (part[2] != "" && !((file, part[2]) in anchors))) {
        print FILENAME ":" FNR ": dead link to " target
        failed = 1
    }
}

FNR == 1 { in_code = 0 }
/^```/ { in_code = !in_code }

!in_code {
    rest = $0
    gsub(/`[^`]*`/, "", rest)
    while (match(rest, /\]\([^)]*\)/)) {
        target = substr(rest, RSTART + 2, RLENGTH - 3)
        rest = substr(rest, RSTART + RLENGTH)
        follow(target)
    }
}

END { exit failed }
