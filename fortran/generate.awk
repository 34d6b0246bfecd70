# Writes the include file (-v form=include), the module (-v form=module) or the C file of other
# spellings (-v form=aliases), for a library whose INTEGER has -v bytes=4 or 8. It reads, in this
# order:
#
#   *.h     public headers: each "KRC_NAME = number" becomes a PARAMETER
#   *.def   the table of methods
#   *.in    interface blocks for the module, in which
#             @methods PAIR ... @end     repeats for each such method, as @name@
#             @generic NAME ... @end     repeats for each precision inside "interface NAME",
#                                        with the suffix as @p@ and the type as @scalar@
#             @int@                      is the library's INTEGER
#
# Fortran ignores case, so a routine named like a constant is refused.

BEGIN {
    split("s d c z", suffix, " ")
    split("real(c_float) real(c_double) complex(c_float_complex) complex(c_double_complex)",
          type, " ")
    integer = "integer(c_int" 8 * bytes "_t)"
}

function refuse(why) {
    print FILENAME ":" FNR ": " why > "/dev/stderr"
    failed = 1
    exit 1
}

function claim(name) {
    if (toupper(name) in value)
        refuse(name " is already the name of a constant")
}

function replaced(text, pattern, by) {
    gsub(pattern, by, text)
    return text
}

function emit(text,    rest) {
    for (rest = text; match(rest, /(subroutine|function|interface) [a-z][a-z0-9_]*/);) {
        claim(replaced(substr(rest, RSTART, RLENGTH), "^[a-z]* ", ""))
        rest = substr(rest, RSTART + RLENGTH)
    }
    interfaces = interfaces replaced(text, "@int@", integer)
}

function generic(name, body,    p, text) {
    for (p = 1; p <= 4; p++)
        text = text replaced(replaced(body, "@p@", suffix[p]), "@scalar@", type[p])
    return "  interface " name "\n" text "  end interface " name "\n"
}

function each_method(kind, body,    m, text) {
    for (m = 1; m <= methods; m++)
        if (method_kind[m] == kind)
            text = text replaced(body, "@name@", method_name[m]) "\n"
    return text
}

FILENAME ~ /\.h$/ {
    sub(/\/\*.*/, "")
    while (match($0, /KRC_[A-Z0-9_]+ = -?[0-9]+/)) {
        split(substr($0, RSTART, RLENGTH), word, " ")
        $0 = substr($0, RSTART + RLENGTH)
        claim(word[1])
        if (length(word[1]) > 31)
            refuse(word[1] " is longer than Fortran 90 allows")
        value[constant[++constants] = word[1]] = word[3]
    }
    next
}

FILENAME ~ /\.def$/ {
    if (split($0, word, /[(,]/) > 2 && sub(/^KRC_/, "", word[1])) {
        method_kind[++methods] = word[1]
        method_name[methods] = word[2]
    }
    next
}

$1 == "@methods" || $1 == "@generic" {
    block[++depth] = $1
    argument[depth] = $2
    body[depth] = ""
    next
}

{
    text = $0 "\n"
    if ($1 == "@end") {
        if (block[depth] == "@generic")
            text = generic(argument[depth], body[depth])
        else
            text = each_method(argument[depth], body[depth])
        depth--
    }
    if (depth > 0)
        body[depth] = body[depth] text
    else
        emit(text)
}

function write_include(    k) {
    print "! The constants of krylov-rc, for fixed and free form. Generated."
    for (k = 1; k <= constants; k++)
        write_constant(constant[k], value[constant[k]])
    print "! A division by zero below means that the default INTEGER or DOUBLE"
    print "! PRECISION is not the library's: INTEGER*" bytes " and REAL*8."
    write_constant("KRC_INTEGER_MATCHES", "1/(" bytes "/KIND(0)*(KIND(0)/" bytes "))")
    write_constant("KRC_REAL_MATCHES", "1/(8/KIND(0D0))")
    write_uses()
}

# Each line takes one constant and the line before, so that a compiler finds none unused. A type
# takes the last: unlike a variable it may go unused, and unlike COMMON it is allowed in a BLOCK.
function write_uses(    k) {
    print "! The rest is private. These lines spare warnings of unused constants."
    write_constant("KRC_U0", "KRC_INTEGER_MATCHES*KRC_REAL_MATCHES")
    for (k = 1; k <= constants; k++) {
        print "      INTEGER KRC_U" k
        print "      PARAMETER(KRC_U" k "=KRC_U" k - 1 "+0*" constant[k] ")"
    }
    print "      TYPE KRC_UNUSED"
    print "         INTEGER KRC_ALL(KRC_U" constants ")"
    print "      END TYPE"
}

function write_constant(name, number) {
    print "      INTEGER " name
    print "      PARAMETER (" name " = " number ")"
}

# Fills routine[1..routines], each with its dummy arguments, those of type CHARACTER, its symbol,
# and whether bind(c) fixes that.
function find_routines(    line, lines, k, name) {
    lines = split(replaced(interfaces, "&\n *", ""), line, "\n")
    for (k = 1; k <= lines; k++) {
        if (line[k] ~ /^ *subroutine /) {
            name = routine[++routines] = replaced(line[k], "^ *subroutine |[(].*", "")
            dummies[name] = replaced(replaced(line[k], "^[^(]*[(]", ""), "[)].*| ", "")
            is_bound[name] = match(line[k], /name='[a-z0-9_]*'/)
            symbol_of[name] = is_bound[name] ? substr(line[k], RSTART + 6, RLENGTH - 7) : name "_"
        } else if (line[k] ~ /^ *character/) {
            strings[name] = strings[name] "," replaced(line[k], ".*::| ", "") ","
        }
    }
}

# A routine for arrays of a higher rank is the one for rank 1. But two interfaces that differ must not
# share a symbol, so it gets another spelling.
function is_for_rank(name) {
    return is_bound[name] && symbol_of[name] != name "_"
}

function with_own_symbol(text, name,    at, rest) {
    at = index(text, "subroutine " name "(")
    rest = substr(text, at)
    sub(/name='[a-z0-9_]*'/, "name='" name "_'", rest)
    return substr(text, 1, at - 1) rest
}

# A routine that takes a string cannot be bind(c), so the compiler adds its own underscores to the
# name. It is declared as name_f, which exists with none, one and two, and renamed.
function write_module(    k, name, declared) {
    declared = interfaces
    for (k = 1; k <= routines; k++)
        if (!is_bound[name = routine[k]]) {
            gsub("subroutine " name "[(]", "subroutine " name "_f(", declared)
            gsub("end subroutine " name "\n", "end subroutine " name "_f\n", declared)
        } else if (is_for_rank(name)) {
            declared = with_own_symbol(declared, name)
        }
    print "! The constants and interfaces of krylov-rc. Generated."
    print "module krc_interfaces"
    print "  use, intrinsic :: iso_c_binding"
    print "  implicit none"
    print "  private\n"
    print declared
    publish(declared)
    print "end module krc_interfaces\n"

    print "module krc"
    print "  use, intrinsic :: iso_c_binding, only: c_int" 8 * bytes "_t"
    for (k = 1; k <= routines; k++)
        if (!is_bound[routine[k]])
            print "  use krc_interfaces, " routine[k] " => " routine[k] "_f"
    print "  implicit none"
    print "  private :: c_int" 8 * bytes "_t\n"
    for (k = 1; k <= constants; k++)
        print "  " integer ", parameter :: " constant[k] " = " value[constant[k]]
    print "end module krc"
}

# Only the library's names are public, so that ISO_C_BINDING's do not leak to the user.
function publish(rest,    name, seen) {
    while (match(rest, /end (subroutine|function|interface) [a-z][a-z0-9_]*/)) {
        name = replaced(substr(rest, RSTART, RLENGTH), "^end [a-z]* ", "")
        rest = substr(rest, RSTART + RLENGTH)
        if (!seen[name]++)
            print "  public :: " name
    }
}

# Every argument is an address, and the lengths of the strings follow.
function write_alias(alias, symbol, name,    dummy, count, k, arguments, lengths, parameters) {
    if (is_written[alias]++)
        return
    count = split(dummies[name], dummy, ",")
    for (k = 1; k <= count; k++) {
        arguments = arguments ", a" k
        if (index(strings[name], "," dummy[k] ","))
            lengths = lengths ", length" k
    }
    parameters = substr(replaced(arguments, " ", " void *") replaced(lengths, " ", " size_t "), 3)
    if (!is_declared[symbol]++)
        print "\nvoid " symbol "(" parameters ");"
    print "KRC_API void " alias "(" parameters ");"
    print "void " alias "(" parameters ") { " symbol "(" substr(arguments lengths, 3) "); }"
}

# -fsecond-underscore and -ff2c give two underscores to a name that has one inside. A routine in
# double precision also exists without its suffix.
function write_aliases(    k, name, symbol) {
    print "/* The Fortran entry points under other spellings. Generated. */"
    print "#include <krc/config.h>"
    for (k = 1; k <= routines; k++) {
        name = routine[k]
        symbol = symbol_of[name]
        if (name ~ /^krc_mpi_/) # it lies in libkrc_mpi, with its other spelling
            continue
        if (is_for_rank(name))
            write_alias(name "_", symbol, name)
        write_alias(symbol "_", symbol, name)
        if (sub(/_d_$/, "_", symbol))
            write_alias(symbol "_", symbol, name)
        if (!is_bound[name]) {
            write_alias(name "_f", name "_", name)
            write_alias(name "_f_", name "_", name)
            write_alias(name "_f__", name "_", name)
        }
    }
}

END {
    if (failed)
        exit 1
    find_routines()
    if (form == "module")
        write_module()
    else if (form == "aliases")
        write_aliases()
    else
        write_include()
}
