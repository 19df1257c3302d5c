using System.Text.RegularExpressions;

namespace PricingGrid.Formats;

/// <summary>Finds what a heading is about, from its words in English, French, German or Spanish.</summary>
internal static partial class HeadingWords
{
    private const int LongestHeading = 100;
    private const int MaxWordsInPhrase = 4;
    private const int ShortestPart = 3;

    // Words are written as PlainWords spells them. A phrase is written without its spaces.
    private static readonly (Topic Topics, string Words)[] Vocabulary =
    [
        (Topic.None, "of the at in is per to for de du des d l la le les a au en del el al der bei zum im von"),
        (Topic.None, "current attained exact valuation nearest actuel actual aktuelles"),
        (Topic.None, "lastbirthday nextbirthday nearestbirthday"),
        (Topic.None, "gross brut brute bruto bruta brutto elected accrued vested fixed"),
        (Topic.None, "usd eur gbp chf cad aud euro euros dollars"),
        (
            Topic.Clerical,
            "name names surname forename firstname lastname initials title nom prenom nombre apellido vorname"
        ),
        (
            Topic.Clerical,
            "nachname address adresse direccion email phone postcode zip ssn nino note notes comment comments"
        ),
        (Topic.Clerical, "employment hire salary tax bank place country city relationship source verified"),
        (Topic.Id, "id identifier no nr num number numero nummer ref reference key matricule identifiant"),
        (Topic.Code, "code cd codigo description desc kennzeichen"),
        (Topic.Flag, "flag ind indicator has yn"),
        (
            Topic.Member,
            "member members participant part annuitant employee ee pensioner retiree insured policyholder holder"
        ),
        (Topic.Member, "primary first main life 1 client customer person assure adherent rentier titulaire salarie"),
        (
            Topic.Member,
            "versicherte versicherter versicherten vp mitglied rentner asegurado titular participe pensionista"
        ),
        (Topic.Policy, "policy pol contract certificate police contrat vertrag vertrags poliza contrato"),
        (
            Topic.Partner,
            "partner partners spouse spouses spousal sp sps beneficiary bene benef survivor survivors surv"
        ),
        (Topic.Partner, "secondary second 2 2nd dependant dependants dependent wife husband widow widows widower"),
        (
            Topic.Partner,
            "coannuitant contingentannuitant conjoint conjointe epouse epoux reversataire ehegatte ehegatten"
        ),
        (Topic.Partner, "ehepartner ehepartners ehefrau hinterbliebene hinterbliebenen witwe witwen mitversicherte"),
        (Topic.Partner, "conyuge esposa esposo pareja beneficiario beneficiaire"),
        (Topic.Partner | Topic.Joint, "joint jt"),
        (Topic.Partner | Topic.Contingent, "contingent"),
        // Age B and Age y are of a second life, but say too little to be read.
        (Topic.Partner | Topic.Unknown, "b y"),
        (Topic.Partner | Topic.Joint | Topic.Contingent, "js jands jointandsurvivor jointsurvivor"),
        (Topic.Age, "age alter edad alb anb agelast agenext agelastbirthday agenextbirthday"),
        (Topic.Birth, "birth born naissance naiss nele geburt geburts geb geboren nacimiento nac"),
        (Topic.Birth | Topic.Date, "dob birthday bdate ddn geburtstag fnac"),
        (Topic.Date, "date dt datum dat fecha"),
        (Topic.None, "yyyymmdd ddmmyyyy mmddyyyy jjmmaaaa ttmmjjjj ddmmaaaa"),
        (Topic.Sex, "sex gender sexe genre geschlecht sexo genero mf"),
        (Topic.Female, "female femme weiblich mujer"),
        (Topic.Male, "male homme mannlich hombre"),
        (Topic.Years, "year years yr yrs an ans annee annees jahr jahre jahren ano anos"),
        (Topic.Months, "month months mths mos mois monat monate monaten mes meses"),
        (Topic.Annual, "annual annualised annualized yearly ann pa perannum peryear ayear annuel annuelle paran"),
        (Topic.Annual, "jahres jahrlich jahrliche jaehrliche projahr anual totalannual"),
        (Topic.Monthly, "monthly mthly mo pm pcm permonth mensuel mensuelle parmois monats monatlich monatliche mtl"),
        (Topic.Monthly, "promonat mensual totalmonthly"),
        (Topic.Period, "period periode duree duration zeit dauer periodo plazo length"),
        (Topic.Benefit, "benefit benefits pension pensions annuity income inpayment rente renten prestation leistung"),
        (Topic.Benefit, "altersrente renta prestacion"),
        (
            Topic.Payment,
            "payment payments pay pmt payout instalment installment modal periodic paiement versement arrerage"
        ),
        (Topic.Payment, "arrerages zahlung zahlungs zahl pago pagos"),
        (Topic.Amount, "amount amt sum montant betrag hohe importe monto cuantia"),
        (Topic.Premium, "premium prem purchaseprice purchaseamount consideration prime beitrag pramie praemie prima"),
        (Topic.Single, "single unique einmal unica"),
        (Topic.Start, "start starting commencement commence firstpayment debut beginn inicio"),
        (Topic.Start | Topic.Date | Topic.Benefit, "bcd asd"),
        (Topic.End, "end ending expiry stop cease cessation until fin ende ablauf"),
        (Topic.Retirement, "retirement ret retraite depart liquidation renteneintritt renteneintritts pensionierung"),
        (Topic.Retirement, "pensionierungs jubilacion"),
        (Topic.Normal, "normal assumed expected planned normale"),
        (Topic.Normal | Topic.Retirement | Topic.Age, "nra npa regelaltersgrenze altersgrenze"),
        (Topic.Normal | Topic.Retirement | Topic.Date, "nrd"),
        (
            Topic.Certain,
            "certain guarantee guaranteed guar gtee gtd garantie garanti garanties garantizado garantia cierto"
        ),
        (Topic.Certain, "gar gte grnt"),
        (Topic.Certain | Topic.Years, "annuitesgaranties"),
        (Topic.Deferral, "deferral deferred deferment defer differe aufschub diferimiento diferido"),
        (Topic.Term, "term laufzeit temporalidad"),
        (
            Topic.Escalation,
            "escalation esc escalator cola costofliving costoflivingadjustment indexation indexing indexed"
        ),
        (Topic.Escalation, "revalorisation dynamik dynamisierung indexierung revalorizacion indexacion"),
        (Topic.Increase, "increase increases incr anpassung steigerung erhohung incremento crecimiento"),
        (Topic.Increase | Topic.Unknown, "growth inflation"),
        (Topic.Escalation | Topic.Unknown, "revaluation indexlinked rpi cpi lpi"),
        (Topic.Retirement | Topic.Unknown, "vesting maturity"),
        (Topic.Rate, "rate taux satz tasa"),
        (Topic.Share, "share fraction proportion anteil"),
        (Topic.Percent, "% percent percentage pct pc perc pourcentage prozent porcentaje"),
        (
            Topic.Reversion,
            "reversion reversionary continuation continuance reversibilite reversibilidad ubergang viudedad"
        ),
        (Topic.Form, "form forme forma"),
        (Topic.Option, "option election opcion modalidad"),
        (Topic.Type, "type kind typ art tipo"),
        (Topic.Product, "product plan produit produkt tarif producto"),
        (Topic.Frequency, "frequency freq frequence periodicite fractionnement zahlweise zahlungsweise frecuencia"),
        (Topic.Frequency, "periodicidad paymentsperyear paymentsayear"),
        (Topic.Mode, "mode"),
        (Topic.Timing, "timing advance arrears falligkeit"),
        (Topic.Refund, "refund valueprotection capitalprotection returnofpremium rop contreassurance ruckgewahr"),
        (Topic.Refund, "contraseguro"),
        (Topic.Death, "death died deceased deces tod todes todesfall sterbe fallecimiento defuncion"),
        (Topic.Death | Topic.Date, "dod"),
        (Topic.Death | Topic.Amount, "sumassured suminsured faceamount capitaldeces sterbegeld versicherungssumme"),
        (Topic.LumpSum, "lumpsum"),
        (Topic.Mortality, "mortality mort mortalite sterblichkeit sterblichkeits mortalidad"),
        (Topic.Multiplier, "multiplier multiple mult factor facteur coefficient faktor"),
        (Topic.Class, "class category classe klasse clase"),
        (Topic.Rating, "rating rated setback setforward impairment impaired substandard"),
        (Topic.Rating, "ageadjustment adjustedage ageoffset medicalage"),
        (Topic.Issue, "issue entry purchase inception souscription emission eintritts abschluss emision"),
        (Topic.Married, "married marital marie verheiratet casado"),
        (Topic.Married | Topic.Status, "familienstand estadocivil situationfamiliale etatcivil"),
        (Topic.Status, "status statut estado situacion"),
        (Topic.Bridge, "bridge bridging supplement temporary stepdown leveling levelling popup overlap withproportion"),
        (Topic.Count, "count numberofpolicies anzahl effectif"),
        (Topic.Received, "received paidtodate"),
    ];

    // At either end of a word that is not known, as in BENDOB, these still show what the column is about.
    private static readonly (string Stem, Topic Topics)[] TellingStems =
    [
        ("dob", Topic.Birth | Topic.Date),
        ("birthdate", Topic.Birth | Topic.Date),
        ("spouse", Topic.Partner),
        ("escalat", Topic.Escalation),
        ("guarant", Topic.Certain),
        ("garanti", Topic.Certain),
        ("reversion", Topic.Reversion),
        ("defer", Topic.Deferral),
    ];

    private static readonly Dictionary<string, Topic> ByWord = Vocabulary
        .SelectMany(entry => entry.Words.Split(' ').Select(word => (Word: word, entry.Topics)))
        .ToDictionary(entry => entry.Word, entry => entry.Topics);

    public static Topic TopicsOf(string heading)
    {
        if (heading.Length > LongestHeading)
            return Topic.Unknown;

        string spaced = PlainWords.Lower(Possessive().Replace(CapitalInWord().Replace(heading, " "), ""));
        string[] words = [.. Word().Matches(spaced).Select(match => match.Value)];
        Topic topics = Topic.None;
        for (int next = 0; next < words.Length; )
        {
            (Topic found, int wordCount) = LongestPhrase(words.AsSpan(next));
            topics |= found;
            next += wordCount;
        }

        // pandas renames the second of two columns headed Age to Age.1, and that is usually the partner's.
        bool isSecond = heading is [.., '.', >= '1' and <= '9'] && topics.HasAny(Topic.Age | Topic.Birth | Topic.Sex);
        return isSecond ? topics | Topic.Partner | Topic.Unknown : topics;
    }

    private static (Topic Topics, int WordCount) LongestPhrase(ReadOnlySpan<string> words)
    {
        for (int count = Math.Min(MaxWordsInPhrase, words.Length); count >= 1; count--)
        {
            if (ByWord.TryGetValue(string.Concat(words[..count]), out Topic topics))
                return (topics, count);
        }

        return (OfCompound(words[0]) ?? OfUnknown(words[0]), 1);
    }

    private static Topic OfUnknown(string word) =>
        TellingStems
            .Where(each =>
                word.StartsWith(each.Stem, StringComparison.Ordinal)
                || word.EndsWith(each.Stem, StringComparison.Ordinal)
            )
            .Aggregate(Topic.Unknown, (topics, each) => topics | each.Topics);

    /// <summary>Splits a word such as SPOUSEDOB or Rentenbeginn. Null unless known words make up all of it.</summary>
    private static Topic? OfCompound(string word)
    {
        // The topics of the first n letters, where those are made of known words.
        var upTo = new Topic?[word.Length + 1];
        upTo[0] = Topic.None;
        for (int end = 1; end <= word.Length; end++)
        {
            for (int start = 0; start < end && upTo[end] is null; start++)
            {
                if (upTo[start] is not { } before)
                    continue;
                string part = word[start..end];
                bool isLongEnough = part.Length >= ShortestPart || part is "sp" or "of" or "id" or "nr" or "dt";
                if (isLongEnough && ByWord.TryGetValue(part, out Topic topics))
                    upTo[end] = before | topics;
            }
        }

        return upTo[^1];
    }

    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex CapitalInWord();

    [GeneratedRegex(@"['’][sS]\b")]
    private static partial Regex Possessive();

    [GeneratedRegex(@"\p{L}+|[0-9]+|%")]
    private static partial Regex Word();
}
