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
        ntf=no trouble found, o/h=overhaul, ovhl=overhaul, oot=out of tolerance, ops=operational, \
        outbd=outboard, ovht=overheat, overtemp=over temperature, press=pressure, psi=pressure, \
        pwr=power, r/r=removed replaced, r&r=removed replaced, rnr=removed replaced, rmvd=removed, \
        rplcd=replaced, repl=replaced, sb=service bulletin, sched=scheduled, unsched=unscheduled, \
        tbo=overhaul time limit, tci=time change item, temp=temperature, tiebolt=tie bolt, \
        tiebolts=tie bolt, tq=torque, t/s=troubleshooting, t/x=time expired, timex=time expired, \
        u/s=unserviceable, unsvc=unserviceable, vib=vibration, vibs=vibration, vibes=vibration, \
        w/o=without, wbl=worn beyond limit, wtl=worn to limit, wornout=worn out, xmit=transmit, \
        birdstrike=bird strike, side wall=sidewall, flame out=flameout, blow out=blowout, \
        blew out=blowout, leak check=leakcheck, leak checked=leakcheck, leak checks=leakcheck, \
        leak ck=leakcheck, leak chk=leakcheck, leak test=leakcheck, leak tested=leakcheck, \
        cut out=cutout, cuts out=cutout, cutting out=cutout, failed to=failed not, \
        fails to=failed not, no longer=not, non operational=not operating, due to=from, \
        free of=without, free from=without, checked for=checked without, \
        inspected for=inspected without, a/i=antiice, a/p=autopilot, a/t=autothrottle, \
        a/s=airspeed, abnl=abnormal, accum=accumulator, acm=air cycle machine, acp=audio panel, \
        actr=actuator, adc=air data computer, adiru=inertial unit, ail=aileron, annun=annunciated, \
        aoa=angle of attack, att=attitude, asym=asymmetry, attn=attention, auto=automatic, \
        batts=battery, blw=below, bkn=broken, brkn=broken, brkr=breaker, bsi=borescope, \
        boroscope=borescope, bttl=bottle, cap check=capacity check, cap ck=capacity check, \
        cap test=capacity test, capt=captain, cas=alert, caut=caution, cbl=cable, cgo=cargo, \
        cht=cylinder temperature, ckpt=cockpit, clb=climb, cntl=control, comm=radio, comms=radio, \
        conn=connector, contam=contaminated, crz=cruise, csd=integrated drive, ctl=control, \
        ctr=center, ctrl=control, cvr=voice recorder, cyl=cylinder, det=detector, \
        dfdr=flight recorder, diff=differential, discon=disconnected, disch=discharged, dn=down, \
        dpm=dripping, dr=door, du=display, ecam=alert, ecs=air conditioning, ecu=engine control, \
        edp=hydraulic pump, eec=engine control, eicas=alert, elev=elevator, emdp=hydraulic pump, \
        eo=engineering order, err=error, evac=evacuation, excess=excessive, exh=exhaust, \
        f/a=attendant, f/d=flight director, f/o=copilot, fadec=engine control, \
        fdr=flight recorder, fltr=filter, fluct=fluctuating, flt=flight, fmu=fuel metering unit, \
        fqi=fuel quantity indication, fqis=fuel quantity indication, freq=frequency, \
        g/s=glideslope, gcu=generator control, gnd=ground, gov=governor, hdg=heading, hpt=turbine, \
        lpt=turbine, hpc=compressor, lpc=compressor, ht=heat, htr=heater, hyds=hydraulic, \
        ias=airspeed, idg=integrated drive, ifsd=shutdown in flight, ign=ignition, \
        illum=illuminated, ind=indication, inad=inadvertent, intermitt=intermittent, \
        iru=inertial unit, irs=inertial unit, l/e=leading edge, l/g=landing gear, lav=lavatory, \
        ldg=landing, lg=landing gear, lk=leak, lks=leak, lvl=level, lwr=lower, mag=magneto, \
        mags=magneto, mag chip=chip, mag plug=magnetic plug, malf=malfunction, mcd=chip detector, \
        mfd=display, mic=microphone, min=minimum, mins=minimum, max=maximum, msg=message, \
        msgs=message, msng=missing, mw=main wheel, n/g=failed, nav=navigation, nw=nose wheel, \
        nws=steering, o 2=oxygen, oxy=oxygen, ofv=outflow valve, oleo=strut, ool=out of limits, \
        oos=out of service, otbd=outboard, ovhd=overhead, ovspd=overspeed, o/speed=overspeed, \
        o/temp=over temperature, pax=passenger, pcu=power control unit, pfd=display, pnl=panel, \
        pob=oxygen bottle, pos=position, prop=propeller, props=propeller, prox=proximity, \
        prsov=bleed valve, ptt=push to talk, qty=quantity, rdr=radar, recirc=recirculation, \
        reqd=required, req=required, rcv=receive, rx=receive, tx=transmit, xmt=transmit, \
        rsvr=reservoir, rto=aborted takeoff, rud=rudder, s/d=shutdown, s/g=starter generator, \
        s/w=software, skydrol=hydraulic fluid, smk=smoke, sov=shutoff valve, spd=speed, \
        spec=specification, specs=specification, stab=stabiliser, stby=standby, svc=service, \
        sw=switch, sys=system, t/e=trailing edge, t/o=takeoff, t/r=thrust reverser, \
        tgt=turbine inlet temperature, tk=tank, tru=transformer, ulb=locator beacon, \
        uncmd=uncommanded, unsat=unsatisfactory, unserv=unserviceable, upr=upper, vlv=valve, \
        volt=voltage, volts=voltage, vswr=standing wave, w/=with, w/s=windshield, warn=warning, \
        wdw=window, whl=wheel, wng=warning, wrn=worn, wxr=weather radar, wx=weather, \
        xfeed=crossfeed, xfer=transfer, xpdr=transponder, xpndr=transponder, xducer=transducer, \
        xmtr=transmitter, y/d=yaw damper, yd=yaw damper, anti skid=antiskid, a/skid=antiskid, \
        de ice=deice, de icer=deice, offline=off line, online=on line, shut down=shutdown, \
        shuts down=shutdown, shutting down=shutdown, build up=buildup, lightoff=light off, \
        over speed=overspeed, over heat=overheat, over heating=overheat, \
        over pressure=overpressure, glide slope=glideslope, speedbrake=speed brake, \
        windscreen=windshield, wont=refuses not, wouldnt=refuses not, doesnt=refuses not, \
        unable=refuses not, will not=refuses not, would not=refuses not, does not=refuses not, \
        due for=overdue, is due=overdue, alt=altitude, cab alt=cabin altitude, \
        cab press=cabin pressure, for access=gain access, blow by=blowby, \
        free flow=continuous flow, anti ice=antiice, jump seat=jumpseat, tol=tolerance, mkr=maker, \
        ltd=limit, cannot=refuses not, cant=refuses not, chip lt=chip detector, \
        chip light=chip detector, not accurate=inaccurate",
    )
});

/// Irregular forms, variant spellings and synonyms that a stemmer cannot bring together; and
/// findings that it would confuse with a part, as "plugged" with a plug.
pub static SAME_WORD: WordMap = LazyLock::new(|| {
    pairs(
        "worn=wear, wore=wear, broke=broken, breakage=broken, shown=show, torn=tear, tore=tear, \
        burnt=burn, bent=bend, stuck=stick, sticky=stick, froze=frozen, leakage=leak, leaky=leak, \
        seepage=seep, corrosion=corrode, erosion=erode, failure=fail, noisy=noise, rusty=rust, \
        seizure=seize, blockage=block, lost=lose, loss=lose, losing=lose, tyre=tire, tyres=tire, \
        disk=disc, disks=disc, odour=odor, smell=odor, smells=odor, fume=odor, fumes=odor, \
        disbond=delaminate, disbonded=delaminate, deeply=deep, inoperable=inoperative, \
        cannibalized=cannibalised, cannibalization=cannibalised, cannibalisation=cannibalised, \
        oxidized=oxidised, sulphidation=sulfidation, blown=blow, blew=blow, ran=run, hung=hang, \
        held=hold, lit=illuminate, smelled=odor, smelling=odor, odors=odor, \
        pressurization=pressurise, pressurisation=pressurise, pressurize=pressurise, \
        pressurized=pressurise, pressurizing=pressurise, depressurized=depressurised, \
        discolored=discoloured, discoloration=discoloured, discolouration=discoloured, mold=mould, \
        moldy=mould, mouldy=mould, draft=draught, centre=center, centring=center, \
        refueling=refuel, refuelling=refuel, stabilizer=stabiliser, localiser=localizer, \
        synchronizing=synchronising, misalignment=misaligned, blockages=block, foggy=fog, \
        exceedance=exceed, faults=fault, severed=broken, plugged=clog, sparking=arcing, \
        sparks=arcing, stripped=stripout, slipping=slippage, slipped=slippage, slips=slippage, \
        separator=strainer, swelling=swollen, gage=gauge, overheat=overheated, \
        overheats=overheated",
    )
});

/// Words that carry no meaning of their own.
pub static FILLER: WordSet = LazyLock::new(|| {
    set(
        "a an the is are was were be been being has have had do does did will would can could of \
        to at in on by for from with as it its this that these those there any very per and or \
        quite",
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
pub static VAGUE: WordSet = LazyLock::new(|| {
    set(
        "fail inop unservic defect faulti malfunct damag dead schedul plan refus fault caution \
        warn messag code error flag light illumin alert alarm annunci advisori troubleshoot \
        precaut",
    )
});

/// Stands for "will not" and the like, before whatever a part refuses to do.
pub const REFUSES: &str = "refuses";

/// Stems whose denial is no refusal to work: "does not *leak*", "unable to *duplicate*".
pub static NO_DUTY: WordSet = LazyLock::new(|| {
    set(
        "leak exceed need requir appear seem affect show have duplic reproduc replic find confirm \
        verifi determin fault fail crack miss chafe rub bind drip seep overheat vibrat corrod wear \
        stick drag touch caus",
    )
});

/// Words before which "light on" says that a light is lit, and not where it is.
pub static AFTER_LIT: WordSet =
    LazyLock::new(|| set(". , in during at after before when while with w/ and steady again"));

/// Real words one slip away from a likely term, which must not be taken for misspellings.
pub static LOOKALIKES: WordSet = LazyLock::new(|| {
    set(
        "leading leaving leaning leased cranked cranking crank lose looked looking stack struck \
        stock still small sized filed faired bonding blinding bending banding wrapped clipped \
        shipped stored shared sheet shorter sorted spilt black blanket dated deed mission messing \
        mixing contained stopped slide slice silver sweeping seeing sleeping wiping grounding \
        guiding dropping drilling drafting driving diving exposed expected expire rubbed robust \
        plane planet place plant wheel while white wine wind swiped snagged wiring tired time tier \
        thread treat treated trend broker breaker break bake baked chord cored card coord pitot \
        piloted metered meted modifier serviced serviceable operative frame framed charter chapter \
        surgeon blocks locker flash flesh brid blad deleted defeated deflected defected detected \
        attached impart rest trust noses nose shoot shot sheer lower power powder tripled popper \
        steering stacking stocking shown abroad accident alter angel arching arrest baking bank \
        batter beat bilge bled blink bows breaking buck bunch bust camp casting catering cavity \
        ceased charger chopped chuck citation clause cleat clock closer closet cloud collecting \
        collection compensation conducting conform connector contain contiguous contract \
        convection converting cooking correction cove crash crashed defeating denoted dept \
        detention device difference different differently difficulty dipping discarded discovered \
        dive doubler driven drove dynamo evacuation expand expanded facility fairing falling \
        featuring fight filing fling food fore fraction frequent gallery grains greasy grid hand \
        handing handler hear hearing induction injection insect insertion inspector interval \
        latter leasing linear litter logging lots meal notch noting occasion occasions overhead \
        overnight oversight paddle pain painter panels party path planes polled post preceding \
        pressing printing process processing propped punch punched raid reacting reaction receipt \
        relating relocated rely replay resulting retreating reverted rise river routing sack sand \
        sash save says saying scattered scrap scrapped section seed server shaker sheave shipping \
        shirt shutter sick sill skipped skipping slapping slick slid slit slug sold sort spanning \
        spar spelled spelling spit splash splice spliced spoil spoiled staff stalk star stat \
        stepped stepping strain strained strand strapped streaming striker striped stroke stuff \
        suck sure tablet tack taller tapping tasted temper tempered tend thorough throw tick \
        tracing trapped traps trick trough truck tubing underside undo waiter weigh wonder wrap",
    )
});

/// Stems of the paperwork around a cause, which say nothing of the cause itself.
pub static ROUTINE: WordSet = LazyLock::new(|| {
    set(
        "remov replac instal reinstal repair check inspect oper good ok test amm srm ref aircraft \
        left right forward aft inboard outboard unit assembl part dure after befor new pilot \
        crew report compli number posit log item see refus",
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
