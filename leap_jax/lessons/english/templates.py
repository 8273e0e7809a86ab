"""Wordings of each construction, one a line, in any order.

`(x|y)` is a choice, `[x]` may be left out, and `<x>` is text in brackets. Slots name a part of the
formula, after `-` its negation: `{A}` is a clause, and `{a}` a verb phrase, which `:s` makes
plural, `:i` an infinitive and `:g` a gerund. A noun is `{a:n}`, `{a:ns}` or, with its article,
`{a:an}`; `{a:w}` is "Ann's friends"; `{a:o}` is what is had, and `{a:c}` what one is: `{a:j}` if
that is an adjective, `{a:p}` if a place or an amount. A line that does not fit is passed over.
`%name` is one of FRAGMENTS, and `3*` makes a line three times as likely.

A line that begins with `> ` is basic: its scope is clear whatever stands in it or around it. Only
basic lines word a clause inside another, a rule that also names somebody, or a class with a
compound claim.
"""

from leap_jax.lessons.english._tables import Table

FRAGMENTS = {
    "things": "(things|things|items|objects|creatures|entities|individuals|people|beings)",
    "thing": "(thing|thing|item|object|creature|entity|individual|person|being)",
    "that": "(that|that|who|who|which)",
    "group": "(set|group|class|category|collection)",
    "few": """(a few|a few of the|some of the|some|a portion of|a number of|certain|several|a subset
        of|at least some|a certain (number|amount) of|a portion of the|a few|a handful of)""",
    "one": "(at least one|one|a certain|some|at least one)",
    "anyone": "(anyone|anyone|everyone|everyone|anybody|everybody|someone|a person|any person|every person|every human|any individual|one)",
    "anything": "(anything|everything|anything|everything|something|any %thing|every [single] %thing|a %thing|each %thing)",
    "every": "(every|every|any|each|every single|each and every)",
    "all": "(all|all|all|all the|all of the|any)",
    "if": "(if|if|if|if|if|if|if|when|whenever|once|as long as|provided [that]|so long as)",
    "then": "(, then|, then|, then|,|,| then)",
}


def _lines(text: str) -> Table:
    return Table(text, fragments=[*FRAGMENTS, "connective"])


FRAMES = _lines("""
    3*it is [also] (true|the case|a fact|known|certain|clear|a certainty|undeniable|established) that #
    4*%connective[,] #
    (so|and|but|also,|in fact,|in addition,|as a result,|of course,|in conclusion,|now,|yet) #
    (it follows|this means|this implies|we know|we can conclude|we conclude|note|assume|suppose) that #
    (%connective|so), it (follows|must be true|must be the case|is true|is the case) that #
    (on the other hand|in this case|for example|without exception|by definition|as we know|as a rule), #
    it (can be (said|concluded|stated)|must be (true|the case)|is necessarily true) that #
    we (are certain|are aware|are sure|do know|can confirm|are told|have learned) that #
    it (has been (confirmed|established|shown)|is (evident|worth noting|confirmed)|should be noted|turns out) that #
    [however,] in this [(particular|specific)] (case|situation|scenario|instance)[, however], #
    (unfortunately|fortunately|interestingly|importantly|conversely|similarly|currently), #
    [(however,|but)] (one thing is certain|the (fact|truth) is|we know this)(:| -|,) #
    it (turned out|so happens|is important to note) that #
    #(, too| as well| too|, without exception|, of course)
""")
DENIALS = _lines("""
    it is (not true|false|not the case|not the case|untrue|completely false|never the case) that #
""")

AND = _lines("""
    > 4*{A} and {B}
    > {A}, and [also] {B}
    {A}[,] (but|while|whereas|yet|although) {B}
    {A}; {B}
    both {A} and {B}
    (although|while|even though) {A}, {B}
""")
OR = _lines("""
    > 4*[either] {A}[,] or {B}
    > 2*[either] {A} or {B}(, or both| <or both>| or both)
    either {A} or {B}, (but not necessarily both|and possibly both|or perhaps both)
    either {A}, or else {B}
    at least one of (the following|these) [statements] (is true|holds|holds true): [either] {A}[,] or {B}
    at least one of the following [statements] (is true|holds true)[:] [either] <1> {A}[,] or <2> {B}
    at least one of the following is true[:] <1> {A} and <2> {B}
    either {A}[,] or {B}, or both [(statements|situations|options)] are true
""")
XOR = _lines("""
    > 8*either {A}[,] or {B}(, but not both| but not both| <but not both>|, but never both)
    > {A} or {B}(, but not both| <but not both>)
    (exactly|only) one of (the following|these) [statements] (is true|holds): [either] {A}[,] or {B}
""")
IFF = _lines("""
    > 5*{A}[,] (if and only if|if and only if|if, and only if,|exactly when|when and only when|just in case) {B}
    if {A}%then {B}, and (vice versa|conversely)
""")
IF = _lines("""
    > 9*%if {A}%then {B}
    > 9*if {A}%then {B}
    5*{B}[,] %if {A}
    2*{A} only (if|if|when) {B}
    2*{B}[,] unless {-A}
    2*unless {-A}, {B}
    2*{-A}[,] unless {B}
    unless {B}, {-A}
    {B}[,] (on [the] condition that|in the event that|assuming [that]|providing [that]|in case|every time|any time) {A}
    (in the event that|assuming [that]|supposing [that]|on [the] condition that|every time|each time|in cases where) {A}%then {B}
    if {A}, [then] (it follows that|it means that|that means|this implies that|it must be that|it is true that|we know that) {B}
    {B}[,] except (when|if) {-A}
    {A} (only provided that|only as long as|only on condition that) {B}
""")

# One thing, `b`, said of several subjects. `{names}` is "Ann and Bob", with "or" or "nor" as fits.
_BOTH_SUBJECTS = _lines("""
    {names} {b:s}
    both {names} {b:s}
""")
_ALL_SUBJECTS = _lines("""
    {names} {b:s}
""")
_NEITHER_SUBJECT = _lines("""
    neither {names} {-b}
""")
_SOME_SUBJECT = _lines("""
    2*either {names} {b}
    {names} {b}
""")
_ONE_SUBJECT = _lines("""
    2*either {names} {b}, but not both
    {names} {b}, but not both
""")

# Verb phrases joined under one subject.
PHRASES = {
    "and": _lines("""
        9*{a} and {b}
        {a} (and also|but|but also|and, in addition,|yet) {b}
        not only {a} but also {b}
        both {a} and {b}
    """),
    "or": _lines("""
        5*[either] {a} or {b}
        3*[either] {a} or {b}(, or both| <or both>)
        either {a} or {b}, but not necessarily both
        {a} and/or {b}
        either {a} or {b}, (but (may|might) not necessarily be both|and (may|can) be both|but not exclusively)
    """),
    "xor": _lines("""
        9*either {a} or {b}(, but not both| <but not both>| <but not both>| but not both)
        either {a} or {b}, but not both (at the same time|at once|simultaneously)
        {a} or {b}(, but not both| <but not both>|, but never both)
        either {a} or {b}, (but|and) (these|the two) are mutually exclusive
    """),
}

# Everything of which `a` holds has `b`.
RULES = _lines("""
    9*%anyone who {a} {b}
    4*%anything (that|that|which) {a} {b}
    4*(people|those|all those|all people|all humans|individuals|all|things|all things) %that {a:s} {b:s}
    2*(whoever|whatever) {a} {b}
    2*(nobody|no one|no person|nothing) %that {a} {-b}
    (nobody|no one|nothing) {a} unless they {b:s}
    2*only (those|people|things) %that {b:s} {a:s}
    9*only {b:ns} {a:s}
    3*only {b:an} {a}
    3*only (people|those) with {b:o} {a:s}
    5*(you|people) {-a:s} without {b:o}
    4*(you need|one needs|people need) {b:o} [in order] to {a:i}
    4*[in order] to {a:i}, (you|one|a person|someone|people) (must|must|need to|have to) {b:i}
    (you|one|a person) must {b:i} [in order] to {a:i}
    2*(you|people) {-a:s} without ({b:o}|{b:g})
    (nobody|no one) {a} without ({b:o}|{b:g})
    without {b:o}, (you|people) {-a:s}
    {a:g} (requires|implies|entails|means|guarantees) {b:g}
    {a:g} requires {b:o}
    {b:g} is (necessary|required|a requirement|a necessary condition|a prerequisite) (for {a:g}|to {a:i})
    {b:o} is (necessary|required|needed) (for {a:g}|to {a:i})
    {a:g} is (sufficient|enough|a sufficient condition) (for {b:g}|to {b:i})
    it is impossible to {a:i} without ({b:g}|{b:o})
    there is (no one|nobody|nothing) %that {a} (and|but) {-b}
    (nobody|no one|nothing) both {a} and {-b}
    3*for (all humans|all people|anyone|everyone|every human|any person|every person), if they {a:s}, then they {b:s}
    for (anyone|everyone|those) who {a}, they {b:s}
    (anyone|everyone|anything|people) with {a:o} {b}
    (anyone|everyone) without {-a:o} {b}
    5*(anyone|everyone|everyone|everybody|everything|anything) {a:p} {b}
    2*(no one|nobody|nothing) {a:p} {-b}
    (for all humans|for all people), if (someone|a person|a human) {a}, then they {b:s}
    (nobody|no one) {a} unless they {b:s}
    (you|people) {-a:s} unless (you|they) {b:s}
    only (a person|someone|something) %that {b} {a}
    3*[for (anyone|everyone|all people|any person),] {a:g} and {-b:g} (are mutually exclusive|cannot both be true)
    (no one|nobody|nothing) {a:j} {-b}
    2*for (any person|every person|all people|all humans) who {a:s}, they {b:s}
""")
# The same, among the members of `n`.
CLASS_RULES = _lines("""
    7*%every {n:n} %that {a} {b}
    7*[%all] {n:ns} %that {a:s} {b:s}
    3*{n:an} %that {a} {b}
    2*no {n:n} %that {a} {-b}
    2*for (all {n:ns}|every {n:n}|any {n:n}), if they {a:s}, then they {b:s}
    for (every|any|each) {n:n}, if it {a}, then it {b}
    2*for (all {n:ns}|every {n:n}|any {n:n}), if (the {n:n}|{n:an}) {a}, then (it {b}|they {b:s})
    2*for (any {n:n} %that {a}|every {n:n} %that {a}|all {n:ns} %that {a:s}), (they {b:s}|it {b})
    2*if {n:ns} {a:s}%then they {b:s}
    for all {n:ns}, if {n:an} {a}, then (it {b}|they {b:s})
    2*{n:an} {b} (%if (it {a}|they {a:s})|unless (it {-a}|they {-a:s}))
    2*[all] {n:ns} {b:s} (%if they {a:s}|unless they {-a:s}|except (when|if) they {-a:s})
    2*([all] {n:ns} {b:s}|every {n:n} {b})[,] (except|except for|other than|apart from|but not) {-a:ns}
    [all] {n:ns}[,] (except|other than) {-a:ns} {b:s}
    2*[all] {n:ns} {a:s} only if they {b:s}
    only {n:ns} %that {b:s} {a:s}
    to {a:i}, {n:an} must {b:i}
    ({n:an} must|{n:ns} must) {b:i} [in order] to {a:i}
    no {n:n} {a} (without {b:o}|unless (it {b}|they {b:s}))
    {n:ns} {-a:s} (without {b:o}|unless they {b:s})
    {n:ns} without {-a:o} {b:s}
    there (is no {n:n} %that {a} and {-b}|are no {n:ns} %that {a:s} and {-b:s})
""")
EVERYONE = _lines("""
    6*(everyone|everyone|everybody|everything|every person|each person) {b}
    (all people|all things|people) {b:s}
    2*(no one|nobody|nothing) {-b}
    for (anyone|everyone|every human|all humans|every person), they {b:s}
""")
# The same, where `B` is about somebody named as well.
_EVERYONE_AND_OTHERS = _lines("""
    for (anyone|everyone|every person|all people), {B}
""")
# These suit a choice alone: "all humans are mortal" is about a class, and "a person came" about one.
EVERYONE_CHOOSES = _lines("""
    2*(a person|an individual|every human|any person) {b}
    (all humans|people) {b:s}
    2*for (anyone|everyone|every human|all humans|every person|any individual), they {b:s}
""")
CLASS_CHOOSES = _lines("""
    2*{a:an} {b}
    {a:ns} {b:s}
    for (every {a:n}|any {a:n}|all {a:ns}), (they {b:s}|it {b})
""")

# Every `a` has `b`. A negative `b` gives the wordings of "no", through {-b}.
EVERY = _lines("""
    > 6*%every {a:n} {b}
    > 4*%all {a:ns} {b:s}
    > 6*%anything (that|that|which) is {a:an} {b}
    > 2*(anyone|everyone|any person|every person) who is {a:an} {b}
    > 2*(all|all of the|all the) %things %that are {a:ns} {b:s}
    > (every|each|every single) one of the {a:ns} {b}
    {a:ns} [are] all {b:c}
    if (something|anything|a %thing) is {a:an}%then it {b}
    if (someone|a person) is {a:an}%then they {b:s}
    for (all|every|any) {a:n}, (it {b}|they {b:s})
    there (is|exists) (no|not a single|no such thing as a) {a:n} %that {-b}
    there (are|exist) no {a:ns} %that {-b:s}
    no {a:n} {-b}
    2*the [(entire|whole)] %group of {a:ns} (is (composed|made up) of|consists of|is a subset of|is (contained|included) (in|within) the %group of|is a subset of the %group of) {b:ns}
    (all {a:ns} (belong to|are members of|fall into|are included in|are part of)|every {a:n} (belongs to|is a member of|falls under)) the %group of {b:ns}
    (the %group of {b:ns} (includes|contains)|{b:ns} include) (all {a:ns}|every {a:n})
    (to be {a:an} is to {b:i}|being {a:an} (means|implies) {b:g})
    only {b:ns} are {a:ns}
    there are {a:ns}, and (all of them|they all) {b:s}
    4*(all of|all) {a:w} {b:s}
    (each|every one|each one) of {a:w} {b}
    2*all {a:n} {b}
    {a:ns} always {b:s}
""")
NO = _lines("""
    5*there (are|exist) no {a:ns} %that {-b:s}
    3*there (is|exists) (no|no|not a single|not one|not any) {a:n} %that {-b}
    3*(not a single|not one|no single|absolutely no|no) {a:n} {-b}
    4*([absolutely] nothing|no %thing|not a single %thing|no one|nobody) %that is {a:an} {-b}
    3*none of (the|the %things that are|these) {a:ns} {-b:s}
    2*there are no %things %that are {a:ns} (and|that|which) {-b:s}
    2*there (is (no|not a single) %thing|is nothing) that is [both] {a:an} and {-b}
    2*(there are no %things that are|nothing is|no %thing is) both ({a:ns} and {-b:ns}|{a:an} and {-b:an})
    2*{a:ns} are (in no way|never|by no means) {-b:c}
    {a:an} (is never|can never be|cannot be) {-b:an}
    (no {a:n} can be {-b:an}|{a:ns} cannot be {-b:ns})
    4*the %group of {a:ns} and the %group of {-b:ns} (are (mutually exclusive|disjoint|[entirely] separate|[completely] distinct)|do not overlap|have (no members|nothing) in common|share no members)
    {a:ns} and {-b:ns} (are mutually exclusive [categories]|do not overlap|are disjoint [sets]|have no members in common)
    the %group of {a:ns} (contains no|includes no|does not (contain|include) any|excludes all) {-b:ns}
    there is no overlap between {a:ns} and {-b:ns}
    it is impossible for (any {a:n}|{a:an}) to {-b:i}
    it is (not true|false|not the case) that any ({a:n} {-b}|{a:ns} {-b:s})
    2*there is no such thing as (a {-b:j} {a:n}|{a:an} %that {-b})
    2*(all {a:ns} {b:s}|%every {a:n} {b})
    2*%anything that is {a:an} {b}
    if something is {a:an}%then it {b}
    5*none of {a:w} ({-b:s}|{-b})
    2*no {a:w} {-b:s}
    2*there (is nothing that is {a:an} (which|that) is also {-b:an}|are no %things that are {a:ns} (which|that) are also {-b:ns})
    {a:ns} and {-b:ns} (have no overlap [at all]|never overlap)
    {a:ns} never {-b:s}
    {a:ns} and {-b:ns} do not belong to the same %group
""")
SOME = _lines("""
    7*%few {a:ns} {b:s}
    4*%one {a:n} {b}
    5*there (are|exist) [(some|some|a few|certain|a number of|several)] {a:ns} %that {b:s}
    4*there (is|exists) (a|a|at least one|some|one) {a:n} %that {b}
    3*%few %things %that are {a:ns} {b:s}
    (at least one %thing|some %thing) %that is {a:an} {b}
    2*there (are|exist) [some] %things %that are {a:ns} (and|that|which|, yet they) {b:s}
    3*(among|of|within) (the|the %things that are|the %group of|all) {a:ns}, (some|a few|there are some that|several) {b:s}
    among {a:ns}, (some {b:s}|at least one {b}|there are some that {b:s})
    2*(one|at least one) of the {a:ns} {b}
    there are {a:ns}, and some of them {b:s}
    (some %things are both {a:ns} and {b:ns}|something is both {a:an} and {b:an})
    (a subset|a portion|part) of [the %group of] {a:ns} (consists of|is composed of) {b:ns}
    some members of the %group of {a:ns} {b:s}
    the %group of {a:ns} (contains|includes) some {b:ns}
    there is (a {b:j} {a:n}|some overlap between {a:ns} and {b:ns})
    3*(not all [the] {a:ns} {-b:s}|not every [single] {a:n} {-b})
    not everything that is {a:an} {-b}
    (a select few|a small number of|a (certain|small) (quantity|portion|fraction) of) {a:ns} {b:s}
    %few {a:ns} (happen|turn out) to {b:i}
    7*((one|at least one) of {a:w} {b}|(some|a few|several) of {a:w} {b:s}|not all of {a:w} {-b:s})
""")

# In place of "is" and "are" before a noun; `#` is the verb.
COPULAS = _lines("""
    # (classified as|considered [to be]|known as|categorized as|regarded as|found to be|defined as)
    can be (classified as|called|considered|described as)
    #(, in fact,|, by definition,|, without exception,| necessarily)
""")
