"""Words whose part in reasoning a dictionary does not record."""

from leap_jax.reading.word_codes import WordClass

# Each of these has an embedding of its own.
FUNCTION_WORDS = """. , ? / ( ) : ; - " ' $ % € £ ° 's a the is are am was were be been being do
    have will would shall can could cannot must may might should ought need not no never neither
    nor nobody nothing none if then when whenever unless only as provide and or
    but both either all every each any some most many few several one two everyone everything
    everybody anyone anything anybody someone somebody something whoever whatever who whom whose
    which that what where whether how why it they he she i we you him her them me us this these
    those my our your his its their there thing person human individual item object creature
    entity kind type sort form member also too well always than more less fewer of in on at to
    for with without from by into through over under about during above below before after inside
    within outside behind ahead north south east west left right ancestor part equal same cause
    lead contain include near next because mean x y z single certain least exactly just such so
    case true false fact exist belong among entire whole portion subset number amount overlap
    common mutually exclusive separate disjoint way impossible possible able unable capable fail
    require necessary sufficient enough condition imply entail guarantee ensure result follow
    hold assume suppose give once otherwise else except exception order other another first
    second third latter yet while whereas although though even still necessarily ever since
    until classify consider call describe know regard count say compose consist make allow permit
    forbid prohibit year age exceed up between statement option lack very time
    event depend instance example out almost nearly half now get go""".split()

SPECIAL_WORDS = {
    WordClass.NOUN: "himself herself itself themselves",  # WordNet has no pronouns
    WordClass.PRIVATIVE: """former fake counterfeit alleged supposed suspected would-be aspiring
        future potential prospective imaginary fictional pretend toy artificial forged phony bogus
        mock retired ex onetime so-called self-proclaimed purported imitation simulated""",
    WordClass.ATTITUDE: """believe think claim hope suspect doubt imagine dream wish fear guess
        insist allege deny report expect predict argue suggest assert wonder""",
    WordClass.HEDGE: """probably possibly perhaps maybe usually often sometimes rarely seldom
        typically generally normally mostly occasionally allegedly supposedly reportedly
        apparently presumably likely unlikely hardly formerly previously""",
    WordClass.EMPHASIS: """certainly definitely surely indeed actually really truly undoubtedly
        clearly absolutely invariably automatically undeniably obviously completely entirely
        totally wholly inevitably unquestionably simply""",
    WordClass.CONNECTIVE: """therefore thus hence consequently accordingly however moreover
        furthermore additionally likewise similarly conversely meanwhile nevertheless besides
        unfortunately fortunately finally""",
    WordClass.GROUP: "set group class category collection family population",
    WordClass.MALE: """john bob dave gary harry tom omar ivan pedro leo paul victor james thomas
        charles lucas socrates adam alan albert andrew ben brian carl chris daniel david edward
        eric ethan felix fred george henry hugo ian jack jacob jake jason jim joe joseph josh
        kevin liam luke marco martin matthew max michael mike nick noah oliver oscar peter ravi
        raj richard robert ryan samuel simon steve tim tony william alexander ahmed ali carlos
        diego hans igor jorge luis mario taro plato aristotle greg jeff ken larry ted""",
    WordClass.FEMALE: """mary alice carol erin fiona anne ann anna sara sarah maria priya olga
        amina nina rita tina wendy agnes ada amy ava bella beth cara chloe clara diana elena ella
        emily emma eva hannah helen hilda isabel jane jenny jessica jill julia karen kate laura
        lena lia linda lisa lucy maya mia mira mona nancy nora olivia rachel rebecca rosa ruth
        sally sofia sophia sophie susan tara uma vera zoe hanako fatima aisha ingrid mei sue""",
}

# The second of each pair is true of whatever the first is false of.
COMPLEMENTS = """true:false alive:dead legal:illegal valid:invalid possible:impossible
    eligible:ineligible present:absent guilty:innocent mortal:immortal correct:incorrect
    complete:incomplete visible:invisible active:inactive edible:inedible even:odd awake:asleep
    finite:infinite dependent:independent soluble:insoluble available:unavailable aware:unaware
    online:offline compatible:incompatible regular:irregular animate:inanimate"""
OPPOSITES = """tall:short big:small old:young fast:slow heavy:light rich:poor strong:weak hot:cold
    warm:cool high:low early:late good:bad happy:sad wet:dry full:empty cheap:expensive hard:soft
    loud:quiet wide:narrow deep:shallow thick:thin clean:dirty safe:dangerous male:female
    easy:difficult bright:dark open:close healthy:sick win:lose accept:reject love:hate rise:fall
    increase:decrease remember:forget agree:disagree like:dislike obey:disobey"""
SYNONYMS = """tall:long big:large:huge small:little:tiny fast:quick:rapid smart:clever:intelligent
    happy:glad sad:unhappy sick:ill rich:wealthy begin:start:commence buy:purchase help:assist:aid
    own:possess finish:complete fix:repair:mend choose:select car:automobile doctor:physician
    child:kid film:movie shop:store gift:present lawyer:attorney bicycle:bike sofa:couch
    tired:exhausted:weary angry:furious afraid:scared quiet:silent brave:courageous
    exam:examination mistake:error receive:obtain talk:speak reply:respond cheap:inexpensive
    expensive:costly famous:renowned phone:telephone rock:stone
    student:pupil writer:author customer:client illness:sickness medicine:medication trip:journey
    airplane:plane photo:photograph garbage:trash:rubbish mother:mom:mum father:dad cry:weep
    shout:yell himself:herself:itself:themselves"""
# Further words for one order, seen from either end.
CONVERSES = """before:after above:over:below:under:beneath north:south east:west left:right
    ahead:behind in:inside:within:located:contains great:small great:less new:old better:worse
    near:close:far:farther:further bold:timid calm:stormy dull:lively fresh:stale loose:tight
    nasty:nice rough:smooth"""
NUMBER_WORDS = {
    word: value
    for value, word in enumerate(
        """three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen
        sixteen seventeen eighteen nineteen twenty""".split(),
        3,
    )
} | {"zero": 0, "thirty": 30, "forty": 40, "fifty": 50, "sixty": 60, "seventy": 70, "ninety": 90}

# Lemma, past and participle. Forms that are commoner as other words, such as "rose", are left out.
STRONG_VERBS = """eat:ate:eaten see:saw:seen go:went:gone get:got:got make:made:made
    take:took:taken give:gave:given win:won:won lose:lost:lost buy:bought:bought sell:sold:sold
    pay:paid:paid write:wrote:written ring:rang:rung sing:sang:sung run:ran:ran swim:swam:swum
    fly:flew:flown drive:drove:driven break:broke:broken bring:brought:brought catch:caught:caught
    teach:taught:taught find:found:found keep:kept:kept sleep:slept:slept meet:met:met
    send:sent:sent build:built:built grow:grew:grown know:knew:known wear:wore:worn
    drink:drank:drunk come:came:came fall:fell:fallen steal:stole:stolen speak:spoke:spoken
    freeze:froze:frozen forget:forgot:forgotten have:had:had tell:told:told hold:held:held
    feed:fed:fed choose:chose:chosen begin:began:begun throw:threw:thrown do:did:done
    say:said:said think:thought:thought feel:felt:felt spend:spent:spent lend:lent:lent
    draw:drew:drawn ride:rode:ridden hide:hid:hidden wake:woke:woken sit:sat:sat stand:stood:stood
    understand:understood:understood hear:heard:heard lead:led:led mean:meant:meant
    seek:sought:sought fight:fought:fought become:became:became blow:blew:blown dig:dug:dug
    shake:shook:shaken sink:sank:sunk forbid:forbade:forbidden leave:left:left"""


def groups(text: str) -> list[list[str]]:
    """The words of a list written as "a:b c:d"."""
    return [group.split(":") for group in text.split()]
