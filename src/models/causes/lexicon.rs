//! What the reader knows of maintenance English. Everything is in lower case.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

type WordSet = LazyLock<HashSet<&'static str>>;
type WordMap = LazyLock<HashMap<&'static str, &'static str>>;

/// Shorthand of one or two tokens, and what it stands for.
pub static SHORTHAND: WordMap = LazyLock::new(|| {
    pairs(
        "a/c=aircraft, acft=aircraft, adj=adjustment, assy=assembly, batt=battery, \
        ber=beyond economic repair, bite=built in test, brg=bearing, brk=brake, brks=brake, \
        btl=below tread limit, c/b=circuit breaker, cb=circuit breaker, c/w=complied with, \
        cal=calibration, cann=cannibalised, chk=check, ck=check, cks=check, \
        cnd=could not duplicate, corr=corrosion, crk=crack, crkd=cracked, delam=delaminated, \
        dmg=damage, dmgd=damaged, egt=exhaust gas temperature, elec=electrical, emer=emergency, \
        eng=engine, exp=expired, f/s=flat spot, flatspot=flat spot, flatspots=flat spot, \
        flatspotted=flat spot, fod=foreign object damage, fom=facilitate other maintenance, \
        fwd=forward, gen=generator, hi=high, hyd=hydraulic, iaw=per, inbd=inboard, \
        inop=inoperative, insp=inspection, intmt=intermittent, intermit=intermittent, \
        itt=turbine inlet temperature, tit=turbine inlet temperature, l/h=left, lh=left, \
        r/h=right, rh=right, lim=limit, lmt=limit, lmts=limit, lkg=leaking, llp=life limit part, \
        lo=low, lt=light, lts=light, lube=lubrication, maint=maintenance, mx=maintenance, \
        mlg=main landing gear, nlg=nose landing gear, mod=modification, nff=no fault found, \
        ntf=no trouble found, o/h=overhaul, ovhl=overhaul, oot=out of tolerance, \
        ops=operational, outbd=outboard, ovht=overheat, overtemp=over temperature, \
        press=pressure, psi=pressure, pwr=power, r/r=removed replaced, r&r=removed replaced, \
        rnr=removed replaced, rmvd=removed, rplcd=replaced, repl=replaced, sb=service bulletin, \
        sched=scheduled, unsched=unscheduled, tbo=overhaul time limit, tci=time change item, \
        temp=temperature, tiebolt=tie bolt, tiebolts=tie bolt, tq=torque, t/s=troubleshooting, \
        t/x=time expired, timex=time expired, u/s=unserviceable, unsvc=unserviceable, \
        vib=vibration, vibs=vibration, vibes=vibration, w/o=without, wbl=worn beyond limit, \
        wtl=worn to limit, wornout=worn out, xmit=transmit, birdstrike=bird strike, \
        side wall=sidewall, flame out=flameout, blow out=blowout, blew out=blowout, \
        leak check=leakcheck, leak checked=leakcheck, leak checks=leakcheck, leak ck=leakcheck, \
        leak chk=leakcheck, leak test=leakcheck, leak tested=leakcheck, cut out=cutout, \
        cuts out=cutout, cutting out=cutout, failed to=failed not, fails to=failed not, \
        no longer=not, non operational=not operating, due to=from, free of=without, \
        free from=without, checked for=checked without, inspected for=inspected without",
    )
});

/// Irregular forms, variant spellings and synonyms that a stemmer cannot bring together.
pub static SAME_WORD: WordMap = LazyLock::new(|| {
    pairs(
        "worn=wear, wore=wear, broke=broken, breakage=broken, shown=show, torn=tear, tore=tear, \
        burnt=burn, bent=bend, stuck=stick, sticky=stick, froze=frozen, leakage=leak, \
        leaky=leak, seepage=seep, corrosion=corrode, erosion=erode, failure=fail, noisy=noise, \
        rusty=rust, seizure=seize, blockage=block, lost=lose, loss=lose, losing=lose, \
        tyre=tire, tyres=tire, disk=disc, disks=disc, odour=odor, smell=odor, smells=odor, \
        fume=odor, fumes=odor, disbond=delaminate, disbonded=delaminate, deeply=deep, \
        inoperable=inoperative, cannibalized=cannibalised, cannibalization=cannibalised, \
        cannibalisation=cannibalised, oxidized=oxidised, sulphidation=sulfidation",
    )
});

/// Words that carry no meaning of their own.
pub static FILLER: WordSet = LazyLock::new(|| {
    set(
        "a an the is are was were be been being has have had do does did will would can could of \
        to at in on by for from with as it its this that these those there any very per and or",
    )
});

/// Words that deny what follows them.
pub static NEGATORS: WordSet = LazyLock::new(|| {
    set(
        "no not nor never without nil none neither cannot cant wont doesnt didnt isnt wasnt \
        couldnt wouldnt unable negative",
    )
});

/// Words that report a search's result, and so close a denial: "no leak *found*".
pub static REPORTING: WordSet =
    LazyLock::new(|| set("found noted detected observed seen evident present reported"));

/// Words that start a new clause.
pub static CONTRASTS: WordSet = LazyLock::new(|| set("but however although though except only"));

/// Stems of what a denial is usually about. It reaches no further: "no *leak* tire worn".
pub static FINDINGS: WordSet = LazyLock::new(|| {
    set(
        "leak crack damag cut wear corrod fault defect dent nois vibrat odor smoke spot burn \
        broken loos overheat power rotat start output pressur work help chang",
    )
});

/// Stems that say something is wrong without saying what.
pub static VAGUE: WordSet =
    LazyLock::new(|| set("fail inop unservic defect faulti malfunct damag dead schedul plan"));

/// Real words one slip away from a likely term, which must not be taken for misspellings.
pub static LOOKALIKES: WordSet = LazyLock::new(|| {
    set(
        "leading leaving leaning leased cranked cranking crank lose looked looking stack struck \
        stock still small sized filed faired bonding blinding bending banding wrapped clipped \
        shipped stored shared sheet shorter sorted spilt black blanket dated deed mission \
        messing mixing contained stopped slide slice silver sweeping seeing sleeping wiping \
        grounding guiding dropping drilling drafting driving diving exposed expected expire \
        rubbed robust plane planet place plant wheel while white wine wind swiped snagged \
        wiring tired time tier thread treat treated trend broker breaker break bake baked \
        chord cored card coord pitot piloted metered meted modifier serviced serviceable \
        operative frame framed charter chapter surgeon blocks locker flash flesh brid blad \
        deleted defeated deflected defected detected attached impart rest trust noses nose \
        shoot shot sheer lower power powder tripled popper steering stacking stocking shown",
    )
});

/// Stems of the paperwork around a cause, which say nothing of the cause itself.
pub static ROUTINE: WordSet = LazyLock::new(|| {
    set(
        "remov replac instal reinstal repair check inspect oper good ok test amm srm ref aircraft \
        left right forward aft inboard outboard unit assembl part dure after befor new pilot \
        crew report compli number posit log item see",
    )
});

fn set(words: &'static str) -> HashSet<&'static str> {
    words.split_whitespace().collect()
}

fn pairs(list: &'static str) -> HashMap<&'static str, &'static str> {
    list.split(", ")
        .filter_map(|pair| pair.split_once('='))
        .collect()
}
