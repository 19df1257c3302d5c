using System.Text.RegularExpressions;

namespace PricingGrid.Formats.Tests;

[Collection(nameof(Campaign))]
public class BookFuzzTests
{
    private const string Fields = @"^(content|select\.(sheet|dateOrder|decimalMark))$";

    private static readonly Seed Census = new(
        """
        Member ID,Status,DOB,Gender,Monthly Benefit,Form,Survivor %,Spouse DOB,Spouse Sex,NRA,Commencement Date,COLA,Payment Mode
        1,Retired,3/25/1950,M,1200.50,50% J&S,50,7/4/1953,F,65,4/1/2015,2,Monthly in advance
        2,Deferred,15-Mar-71,F,800,10 C&L,,,,65,,Level,Quarterly
        3,Active,1980-02-29,F,"$1,000.00",J&S with 120 months certain,66 2/3,00/00/0000,U,62,1-Jul-42,3% simple,12
        """
    );

    [Fact]
    public void Each_row_of_damaged_cells_gives_one_quote_that_agrees_with_them() =>
        Campaign.Run(1_500, Fields, random =>
        {
            var (rows, saving) = (random.Pick(Seeds.Books).Rows(), Saving.Any(random));
            random.Repeat(() => Damage.Grid(rows, random, kept: 1));
            // Half a character cannot be saved, and a lone column shows no separator.
            rows = rows.ConvertAll(cells =>
                cells.ConvertAll(cell => string.Concat(cell.Where(System.Xml.XmlConvert.IsXmlChar)))
            );
            var content = (rows[0].Count > 1 ? saving : saving with { Separator = '\t' }).Save(rows);
            return new Trial(content, $"cells, parted by '{saving.Separator}'", () => Check(content, rows));
        });

    [Fact]
    public void Each_row_of_damaged_text_gives_one_quote_that_agrees_with_it() => Campaign.Run(1_500, Fields, random =>
        {
            var (rows, saving) = (
                random.Pick(Seeds.Books).Rows(),
                Saving.Any(random) with
                {
                    Separator = random.Pick([',', ';', '\t']),
                }
            );
            var (header, body) = (saving.Text(rows[..1]), saving.Text(rows[1..]));
            if (random.Next(4) == 0)
            {
                var bytes = Damage.Bytes(saving.Encode(header + body), random);
                return new Trial(bytes, "bytes", () =>
                    Assert.Distinct(ReadBook(bytes).Quotes.Select(quote => quote.Row))
                );
            }

            random.Repeat(() => body = Damage.Text(body, random));
            var content = saving.Encode(header + body);
            return new Trial(content, "text", () =>
                Check(
                    content,
                    SecondReading.Rows(
                        saving.Encoding.GetString(saving.Encoding.GetBytes(header + body)),
                        saving.Separator!.Value
                    )
                )
            );
        });

    [Fact]
    public void A_damaged_census_with_any_choices_is_refused_or_gives_a_quote_for_each_row() =>
        Campaign.Run(1_000, @"^(content|select\.(sheet|dateOrder|decimalMark|map|set|ignore))$", random =>
        {
            List<List<string>> rows = Census.Rows();
            string AnyCell() => random.Pick([.. rows.SelectMany(cells => cells)]);
            string AnyField() => random.Pick(BookFields.All).Name();
            random.Repeat(() => Damage.Grid(rows, random, kept: 0));

            var select = new Selection();
            if (random.Next(2) == 0)
                select.Map[random.Pick([.. Census.Rows()[0], "B"])] = AnyField();
            if (random.Next(2) == 0)
                select.Set[AnyField()] = AnyCell();
            if (random.Next(4) == 0)
                select.Ignore.Add(random.Pick([.. Census.Rows()[0]]));
            BookPurpose? purpose = random.Next(2) == 0 ? null : BookPurpose.Valuation(ReadRows.Basis, []);
            byte[] content = System.Text.Encoding.UTF8.GetBytes(
                new Saving(',', "\n", System.Text.Encoding.UTF8).Text(rows)
            );
            return new Trial(content, "census", () =>
            {
                BulkQuote[] quotes = ReadRows.Of(content, select, purpose).Quotes;
                Assert.Distinct(quotes.Select(quote => quote.Row));
                Assert.All(quotes, quote =>
                    Assert.True(quote.Faults.Count > 0 || quote.Contract.Annuitant.BornCase != default)
                );
                Assert.All(quotes, quote =>
                    Assert.DoesNotMatch("(NaN|Infinity)", $"{quote.Contract?.Payments} {quote.Income}")
                );
            });
        });

    private static void Check(byte[] content, List<List<string>>? written)
    {
        var book = ReadBook(content);
        var quotes = book.Quotes.ToList();
        Assert.NotNull(written);
        var rows = written
            .Select(cells => cells.ConvertAll(SecondReading.Trimmed))
            .Where(cells => cells.Exists(cell => cell.Length > 0))
            .ToList();
        // Where the first row names no age, or a different row does too, it may be a title above the header.
        if (!NamesAge(rows[0]) || rows.Exists(cells => NamesAge(cells) && !cells.SequenceEqual(rows[0])))
            return;

        Assert.Equal(rows.Count - 1, quotes.Count);
        Assert.Equal(quotes.Select(quote => quote.Row).Distinct().Order(), quotes.Select(quote => quote.Row));
        foreach (var (quote, cells) in quotes.Zip(rows.Skip(1)).Where(pair => pair.First.Faults.Count == 0))
        {
            Assert.DoesNotContain(cells.Skip(rows[0].Count), cell => cell.Length > 0);
            foreach (var (heading, cell) in rows[0].Zip(cells))
                Assert.True(Agrees(quote, heading, cell), $"{heading} \"{cell}\" is read as {quote}");
        }
    }

    private static bool NamesAge(List<string> cells) =>
        cells.Exists(cell =>
            string.Concat(cell.Where(char.IsLetterOrDigit)).ToUpperInvariant() is "AGE" or "BIRTHDATE"
        );

    /// <summary>The other spellings that damage happens upon, as the second reading knows them.</summary>
    private static string InUsualSpelling(string heading, string cell) =>
        (heading.ToLowerInvariant(), Regex.Replace(cell.ToLowerInvariant().Replace('é', 'e'), "[^a-z0-9/]", "")) switch
        {
            ("sex" or "partner_sex", "female") => "female",
            ("frequency", "y" or "year") => "annual",
            ("timing", "avance") => "advance",
            ("partner_share", "1/2") => "0.5",
            ("partner_birth_date", "99991231" or "0") => "",
            _ => cell,
        };

    private static bool Agrees(BulkQuote quote, string heading, string written)
    {
        string cell = InUsualSpelling(heading, written);
        var (life, joint, payments) = (
            quote.Contract.Annuitant,
            quote.Contract.Joint,
            quote.Contract.Payments ?? new()
        );
        bool Is(double? value, double scale = 1) =>
            SecondReading.IsPlaceholder(cell)
                ? value is null or 0
                : SecondReading
                    .Numbers(Regex.Replace(cell, "(?i)[ -]?(years?|yrs?|y|months?|mos?)$", ""))
                    .Any(number => SecondReading.AreClose(value ?? 0, number / scale / UnitsInYear(cell)));
        bool Names(object choice) =>
            SecondReading.IsPlaceholder(cell)
                ? $"{choice}" is "Unspecified" or "None"
                : string.Concat(cell.Where(char.IsLetterOrDigit)) is [_, ..] word
                    && $"{choice}".StartsWith(word, StringComparison.OrdinalIgnoreCase);

        return heading.ToLowerInvariant() switch
        {
            "age" => Is(life.Age),
            "birth_date" => IsDate(life.BirthDate, cell),
            "sex" => Names(life.Sex),
            "mortality_multiplier" => Is(life.MortalityMultiplier),
            "partner_age" => Is(joint?.Partner.Age),
            "partner_birth_date" => IsDate(joint?.Partner.BirthDate ?? "", cell),
            "partner_sex" => Names(joint?.Partner.Sex ?? Sex.Unspecified),
            "partner_share" => Is(joint?.PartnerShare),
            "premium" => Is(quote.Premium),
            "income" => Is(quote.Income),
            "product" => Names(quote.Contract.DeathBenefitCase)
                || (Names("life") && quote.Contract.DeathBenefitCase == default),
            "bequest_years" => Is(quote.Contract.DecreasingBequest?.Years),
            "certain_years" => Is(payments.CertainYears),
            "deferral_years" => Is(payments.DeferralYears),
            "frequency" => Names(payments.Frequency)
                || Is(
                    payments.Frequency switch
                    {
                        Frequency.Monthly => 12,
                        Frequency.Quarterly => 4,
                        Frequency.Semiannual => 2,
                        Frequency.Annual => 1,
                        _ => double.NaN,
                    }
                ),
            "timing" => Names(payments.Timing),
            "escalation" => Is(payments.Escalation?.Compound),
            "escalation (%)" => Is(payments.Escalation?.Compound, cell.AsSpan().ContainsAny('%', '‰') ? 1 : 100),
            _ => true,
        };
    }

    private static int UnitsInYear(string cell) => Regex.IsMatch(cell, "(?i)(months?|mos?)$") ? 12 : 1;

    // The engine checks a date that is passed on as it was written.
    private static bool IsDate(string read, string cell)
    {
        if (read == cell.TrimStart('\'') || SecondReading.IsPlaceholder(cell))
            return read == cell.TrimStart('\'') || read.Length == 0;
        var date = DateTime.Parse(read);
        string[] spellings =
        [
            "yyyy M d",
            "d M yyyy",
            "M d yyyy",
            "d M yy",
            "M d yy",
            "d MMM yy",
            "d MMM yyyy",
            "yyyyMMdd",
        ];
        var words = string.Join(
            ' ',
            Regex.Matches(cell, "[1-9][0-9]*|0+(?![0-9])|[A-Za-z]+").Select(word => word.Value)
        );
        return spellings.Any(spelling =>
                Regex.Replace(date.ToString(spelling), @"\b0(?=\d)", "") == words.Replace("00 ", "0 ")
                || date.ToString(spelling) == words
            ) || SecondReading.Numbers(cell).Any(days => Math.Floor(days) == date.ToOADate());
    }
}
