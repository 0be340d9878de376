// Closed classes of English words. Names themselves come from the lists in lexicon.ts.
import { wordSet } from './word.js';

const SHORT_TITLES = `Mr Mrs Ms Mx Messrs Mme Mlle Dr Drs Prof Rev Fr Msgr Hon Pres Gov Sen Sens Rep
  Reps Gen Col Maj Capt Lt Lieut Sgt Cpl Pvt Pfc Spc Adm Cmdr Cdr Brig Det Insp Supt Atty Amb Asst`;

/** Abbreviations that stand before a name, and so never end a sentence. */
export const LEADING_ABBREVIATIONS = wordSet(`${SHORT_TITLES} Mt Ft vs v e.g i.e cf`);

export const ABBREVIATIONS =
  wordSet(`${SHORT_TITLES} St Ste Mt Ft Jr Sr Esq Inc Corp Co Cos Ltd Bros
  Dept Univ Assn Ave Blvd Rd Hwy Jan Feb Aug Sep Sept Oct Nov Dec Tues Thurs Fri Ala Ariz Calif Colo
  Conn Fla Ga Ind Kan Ky Md Mass Mich Minn Mo Mont Neb Nev Okla Ore Pa Tenn Tex Va Vt Wis Wyo Wm Thos
  Chas Geo etc vs v cf approx al`);

/** Abbreviations only when a number follows. */
export const NUMBER_ABBREVIATIONS = wordSet('no nos vol fig pp p ch mar apr jun jul c ca b d');

/** Capitalized, these are the start of a sentence rather than part of a name. */
export const SENTENCE_OPENERS = wordSet(`A An The This That These Those He She It They We I You His
  Her Its Their Our My Your There Here But And Or So Yet However Meanwhile Then Now In On At As For
  From With By To If When While After Before Since Although Though Because What Who Why How Where
  Some Many Most All Both Each One Not Also Later During Despite According`);

/** Words that stand before a person's name and are not part of it. */
export const TITLES =
  wordSet(`${SHORT_TITLES.toLowerCase()} mister miss madam madame monsieur sir dame
  lord lady king queen prince princess duke duchess count countess baron baroness emperor empress tsar
  tsarina czar sultan sheikh sheik emir pope cardinal archbishop bishop father pastor reverend rabbi
  imam ayatollah president premier chancellor minister secretary senator governor mayor congressman
  congresswoman representative councillor councilor councilman councilwoman commissioner ambassador
  speaker chairman chairwoman judge justice magistrate attorney sheriff deputy constable detective
  inspector superintendent officer general colonel captain lieutenant sergeant corporal admiral
  commander marshal chief director professor doctor coach uncle aunt ceo cfo coo cto mp`);

/** Titles that are surnames too: "Stephen King". */
export const SURNAME_TITLES = wordSet(
  'king prince duke lord pope bishop baron judge justice marshal',
);

export const NAME_SUFFIXES = wordSet('jr jr. sr sr. ii iii iv vi vii viii');

/** Lower-case parts of names: "Ludwig van Beethoven". */
export const NAME_PARTICLES = wordSet(
  'van von der den de del della di da du la le bin ibn bint al el',
);

export const RELATIVES = wordSet(`wife husband spouse widow widower partner fiance fiancee fiancé
  fiancée girlfriend boyfriend ex-wife ex-husband bride groom son daughter child brother sister mother
  father mom mum dad uncle aunt cousin nephew niece grandson granddaughter grandfather grandmother
  stepson stepdaughter friend colleague`);

/** Lemmas of verbs that report speech. */
export const SPEECH_VERBS = wordSet(`say tell add ask explain write recall reply note admit insist
  argue warn tweet claim continue declare announce reveal suggest`);

/** Lemmas of other verbs whose subject is nearly always a person. */
export const PERSONAL_VERBS = wordSet(`marry wed divorce die meet think believe feel know want love
  speak talk laugh smile plead testify graduate retire hope remember bear`);

/** Words that make a name an organization's wherever they stand in it. */
export const ORGANIZATION_WORDS =
  wordSet(`inc corp corporation co company ltd limited llc llp plc gmbh
  group holdings partners associates bros industries enterprises technologies systems solutions
  laboratories labs university college school academy institute institution foundation association
  society federation union league council committee commission department ministry agency authority
  administration bureau office board bank fund trust party congress senate parliament assembly court
  police army navy corps club fc hospital clinic museum library church airlines airways motors news
  times journal press gazette tribune herald magazine network orchestra organization organisation
  service services center centre records studios pictures`);

/** Words that make a name a place's when they end it. */
export const PLACE_ENDINGS =
  wordSet(`street st avenue ave road rd boulevard blvd drive highway square
  county city town township village province district region state island islands river valley bay
  beach coast creek lake falls springs heights mountain mountains ocean sea desert canyon harbor
  harbour airport station stadium arena bridge palace castle abbey cathedral park gardens republic`);

/** Words that make a name a place's when they start it. */
export const PLACE_OPENINGS =
  wordSet(`mount mt lake fort ft port cape san santa los las st saint north
  south east west northern southern eastern western central new`);

/** Words that end the name of something that is neither person, place nor organization. */
export const THING_ENDINGS = wordSet(`award awards prize medal trophy cup bowl championship
  championships open games series festival show act law day week war project program programme
  conference summit tour hotel theatre theater building`);

export const MONTHS = wordSet(`january february march april may june july august september october
  november december jan feb mar apr jun jul aug sep sept oct nov dec`);

export const WEEKDAYS = wordSet('monday tuesday wednesday thursday friday saturday sunday');

export const PLACE_PREPOSITIONS = wordSet('in at near into across throughout outside around');
