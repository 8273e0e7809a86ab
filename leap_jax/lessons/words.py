"""Real words for the curriculum. An underscore joins the words of a phrase."""


def _words(text: str) -> tuple[str, ...]:
    return tuple(word.replace("_", " ") for word in text.split())


NOUNS = _words("""
    cat dog bird horse rabbit eagle whale shark snake frog insect spider mammal reptile animal
    plant tree flower oak rose fruit apple berry vegetable metal mineral rock liquid gas planet
    star king queen doctor nurse teacher student pilot farmer lawyer artist athlete citizen adult
    employee manager member guest customer engineer musician driver soldier baby lady spy city
    country island river lake house building room box bus car truck vehicle bicycle ship machine
    computer phone tool key book novel poem letter ticket license badge passport contract number
    integer square rectangle polygon triangle circle virus walrus octopus fox finch dish glass
    class church witch fly puppy cookie movie tail wing feather engine wheel door window umbrella
    orange elephant owl ant onion egg exam error invoice order server file test game team prize
    man woman child mouse goose foot tooth ox wolf leaf knife elf calf thief cactus fungus hero
    bacterium potato volcano sheep deer fish salmon human predator carnivore pet instrument
    sea_turtle polar_bear fire_truck credit_card police_officer prime_number living_thing
    board_game sports_car ice_cream_shop team_leader honey_bee library_card high_school
    golden_retriever black_hole chess_player bank_account string_instrument living_organism
""")
ADJECTIVES = _words("""
    red blue green yellow white black big small tall short heavy light fast slow hot cold warm wet
    dry soft hard loud quiet bright dark young old new rich poor kind nice mean greedy evil happy
    sad angry calm brave shy smart wise honest polite strong weak healthy sick hungry thirsty safe
    dangerous toxic edible sweet sour bitter spicy round flat rough smooth furry fragile cheap
    expensive valid legal open empty full clean dirty late early busy free ready mortal alive even
    odd positive eligible visible magnetic wooden metallic opaque transparent nervous famous
    friendly lonely clever slippery careful useful secure tired locked closed cancelled delayed
    excited approved trained interesting boring charming broken frozen warm-blooded well-known
    on off out awake asleep online orange liquid very_large highly_toxic at_home on_time in_danger
""")
VERBS = _words("""
    eat see like love need chase visit help know own use make take give get buy sell pay read
    write build break carry catch teach watch wash fix push pull open close lock pass fail win
    lose study try play sing run swim fly jump walk sleep bark grow melt freeze boil burn float
    shine ring work stop start move breathe drink wear drive hunt fear trust follow admire produce
    require conduct absorb attract protect support receive submit sign enter attend finish miss
    lay feed hold keep find meet speak cook crash expire vote smile travel go have have have
""")
NAMES = _words("""
    john mary alice bob carol dave erin fiona gary harry anne charlie tom sara maria omar priya
    chen yuki ivan olga pedro amina leo nina paul rita sam tina victor wendy james thomas charles
    lucas agnes socrates zoë josé björn rex tweety fido felix paris london tokyo france europe
    texas mars venus water iron gold copper oxygen salt sugar milk grass sunlight electricity
    smoking monday friday new_york dr._lee mr._smith mary_jane o'brien mount_everest room_12
""")
COMPARATIVES = _words("""
    taller shorter older younger bigger smaller larger faster slower heavier lighter richer
    stronger warmer colder hotter higher lower longer cheaper greater less better worse earlier
""")
RELATIONS = _words("""
    next_to near afraid_of married_to friends_with a_friend_of the_father_of the_mother_of
    the_parent_of the_boss_of a_neighbor_of different_from proud_of fond_of similar_to made_of
    made_from covered_in on at from with under good_at responsible_for eligible_for divisible_by
    a_member_of the_capital_of the_owner_of a_citizen_of full_of born_in found_in used_for
""")
PREPOSITIONS = _words("in in in on at to for with from by into through over under about during")
PARTICLES = _words("up down out off away well hard fast early late home quickly daily outside")
MODALS = _words("can can can can must may should")
UNITS = _words("kg km meters degrees years_old dollars percent points hours days")
