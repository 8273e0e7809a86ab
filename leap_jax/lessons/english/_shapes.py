"""The logical shapes of generated rules. One that is listed twice is twice as likely."""

# Rules that give t once a, b and c hold, whatever z is. A capital is the negation.
SHAPES = """if(a,t) if(a,t) if(a,t) if(a,t) if(T,A) if(T,A) if(and(a,b),t) if(and(a,b),t)
    if(and(a,b),t) if(and(T,a),B) if(or(a,z),t) if(or(T,z),A) if(a,and(t,z)) if(T,and(A,z))
    or(A,t) or(A,t) xor(A,t) xor(a,T) xor(A,t) xor(a,T) if(a,or(t,B)) if(T,or(A,B)) if(a,xor(t,B))
    if(a,xor(T,b)) if(T,xor(a,b)) if(T,xor(A,B)) if(xor(a,B),t) if(xor(T,A),B) if(xor(t,a),B)
    iff(a,t) iff(A,T)""".split()
RARE_SHAPES = """if(and(a,b,c),t) if(and(a,b,c),t) if(and(a,b,c),t) if(or(a,z,y),t) or(A,B,t)
    if(and(a,or(b,z)),t) if(or(z,and(a,b)),t) or(A,and(t,z)) and(z,or(A,t)) iff(t,and(a,b))
    iff(t,or(a,z)) if(and(a,b),or(t,C)) if(or(a,z),and(t,y)) if(a,iff(b,t)) xor(A,and(t,z))
    if(and(a,b,c,d),t) if(a,and(t,z,y)) or(and(A,z),t) if(iff(a,b),t)""".split()
CLASS_SHAPES = ["if(a,t)"]
HORN_SHAPES = ["if(a,t)", "if(and(a,b),t)"]
Shape = str | tuple[str, list["Shape"]]


def _parse(text: str) -> Shape:
    if len(text) == 1:
        return text
    connective, _, inner = text[:-1].partition("(")
    parts, depth, start = [], 0, 0
    for place, character in enumerate(inner + ","):
        depth += (character == "(") - (character == ")")
        if character == "," and not depth:
            parts.append(_parse(inner[start:place]))
            start = place + 1
    return connective, parts


PARSED = {text: _parse(text) for text in (*SHAPES, *RARE_SHAPES)}
