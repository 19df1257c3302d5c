using Google.Protobuf;
using Grpc.Core;
using PricingGrid.Engine;
using PricingGrid.Formats;

namespace PricingGrid.Cli;

/// <summary>The flags that say what is assumed. Files are imported on the way, and what was used is noted for printing.</summary>
internal sealed class BasisFlags
{
    private const double ModalAgeByDefault = 90,
        DispersionByDefault = 10,
        ForceByDefault = 0.04;

    private readonly Option<string?> file,
        table,
        maleTable,
        femaleTable,
        scale,
        maleScale,
        femaleScale,
        curve,
        valuationDate;
    private readonly Option<double?> modalAge,
        dispersion,
        baseYear,
        force,
        effective,
        loading;
    private readonly SelectionFlags tableSelection,
        curveSelection;
    private readonly List<string> used = [];

    public BasisFlags(Command command, Flags flags)
    {
        file = flags.Word("--basis", "FILE", "-", "A whole basis as JSON, instead of the flags below.");
        modalAge = flags.Number("--modal-age", "modalAge", $"Of Gompertz mortality. Default: {ModalAgeByDefault}.");
        dispersion = flags.Number(
            "--dispersion",
            "dispersion",
            $"Of Gompertz mortality. Default: {DispersionByDefault}."
        );
        table = flags.Word(
            "--table",
            "FILE|ID",
            "mortality.table.id",
            "A mortality table. From a file of both sexes, each life gets its own."
        );
        maleTable = flags.Word("--male-table", "FILE|ID", "maleMortality.table.id", "The table for men.");
        femaleTable = flags.Word("--female-table", "FILE|ID", "femaleMortality.table.id", "The table for women.");
        tableSelection = new(command, field => field is "sex" or "date" or "date-order" ? null
            : field is "kind" ? "--table-kind"
            : $"--{field}");
        scale = flags.Word(
            "--scale",
            "FILE|ID",
            "scaleId",
            "An improvement scale; needs --base-year and --valuation-date."
        );
        maleScale = flags.Word(
            "--male-scale",
            "FILE|ID",
            "maleMortality.table.improvement.scaleId",
            "The scale for men."
        );
        femaleScale = flags.Word(
            "--female-scale",
            "FILE|ID",
            "femaleMortality.table.improvement.scaleId",
            "The scale for women."
        );
        baseYear = flags.Number("--base-year", "baseYear", "The calendar year whose mortality the table shows.");
        force = flags.Number(
            "--force",
            "interest.force",
            $"A flat, continuously compounded rate. Default: {ForceByDefault}."
        );
        effective = flags.Number("--effective", "interest.effective", "A flat rate compounded yearly, as 0.045.");
        curve = flags.Word("--curve", "FILE|ID", "curveId", "A yield curve.");
        curveSelection = new(command, field => field switch
            {
                "date" or "date-order" or "kind" => $"--{field}",
                "sheet" or "column" or "unit" or "decimal-mark" => $"--curve-{field}",
                _ => null,
            });
        loading = flags.Number("--loading", "loading", "The insurer's margin, as 0.05. Default: 0.");
        valuationDate = flags.Word(
            "--valuation-date",
            "DATE",
            "valuationDate",
            "The date of the quote, as 2026-12-31."
        );
    }

    /// <summary>A line for each assumption of the basis that was read.</summary>
    public IEnumerable<string> Used => used;

    public async Task<Basis> ReadAsync(
        ParseResult line,
        Contract contract,
        CallInvoker channel,
        CancellationToken cancellation
    )
    {
        Check(line);
        var upload = new Uploads(line, channel, cancellation);
        var basis = new Basis();
        if (line.GetValue(file) is { } path)
        {
            basis = StrictJson.Parse<Basis>(Files.Read(path));
            used.Add($"Basis:     {JsonFormatter.Default.Format(basis)}");
        }
        else
        {
            await ReadMortalityAsync(
                basis,
                line,
                [contract.Annuitant.Sex, (contract.Joint?.Partner ?? contract.Annuitant).Sex],
                upload
            );
            basis.Interest = await ReadInterestAsync(line, upload);
        }

        basis.Loading = line.GetValue(loading) ?? basis.Loading;
        basis.ValuationDate = line.GetValue(valuationDate) ?? basis.ValuationDate;
        used.Add($"Loading:   {basis.Loading:0.####%}");
        if (basis.ValuationDate.Length > 0)
            used.Add($"Valued on: {basis.ValuationDate}");
        return basis;
    }

    private void Check(ParseResult line)
    {
        bool Has(params Option<string?>[] flags) => flags.Any(flag => line.GetValue(flag) is not null);

        bool hasTable = Has(table, maleTable, femaleTable);
        Flags.Need(line, !Has(file), "no --basis", modalAge, dispersion, table, maleTable, femaleTable);
        Flags.AtMostOne(line, file, force, effective, curve);
        Flags.Need(line, !hasTable, "Gompertz mortality, not with a table", modalAge, dispersion);
        Flags.Need(line, hasTable, "a table", [scale, maleScale, femaleScale, .. tableSelection.Options]);
        Flags.Need(line, Has(scale, maleScale, femaleScale), "a scale", baseYear);
        Flags.Need(line, Has(curve), "--curve", curveSelection.Options);
        if (line.GetValue(baseYear) is { } year && !(double.IsInteger(year) && Math.Abs(year) < 1e6))
            throw new BadRequestException(baseYear.Name, $"{year} is not a calendar year.");
    }

    private async Task ReadMortalityAsync(Basis basis, ParseResult line, Sex[] sexes, Uploads upload)
    {
        if ((line.GetValue(table) ?? line.GetValue(maleTable) ?? line.GetValue(femaleTable)) is null)
        {
            var law = new Gompertz
            {
                ModalAge = line.GetValue(modalAge) ?? ModalAgeByDefault,
                Dispersion = line.GetValue(dispersion) ?? DispersionByDefault,
            };
            basis.Mortality = new Mortality { Gompertz = law };
            used.Add(
                $"Mortality: Gompertz, modal age {law.ModalAge}, dispersion {law.Dispersion}{ForIllustration(line, modalAge, dispersion)}"
            );
            return;
        }

        if (sexes.Contains(Sex.Unspecified) && (line.GetValue(maleScale) ?? line.GetValue(femaleScale)) is not null)
            throw new BadRequestException(
                sexes[0] == Sex.Unspecified ? "--sex" : "--partner-sex",
                "It is required with a scale for one sex."
            );
        basis.Mortality = sexes.Contains(Sex.Unspecified)
            ? await ReadTableAsync(line, Sex.Unspecified, table, scale, upload)
            : null;
        basis.MaleMortality = sexes.Contains(Sex.Male)
            ? await ReadTableAsync(line, Sex.Male, maleTable, maleScale, upload)
            : null;
        basis.FemaleMortality = sexes.Contains(Sex.Female)
            ? await ReadTableAsync(line, Sex.Female, femaleTable, femaleScale, upload)
            : null;
    }

    private async Task<Mortality> ReadTableAsync(
        ParseResult line,
        Sex sex,
        Option<string?> ownTable,
        Option<string?> ownScale,
        Uploads upload
    )
    {
        string source = line.GetValue(ownTable)
            ?? line.GetValue(table)
            ?? throw new BadRequestException(
                ownTable.Name,
                sex == Sex.Unspecified
                    ? "It is required unless every life has a --sex or --partner-sex."
                    : "It is required for a life of that sex."
            );
        Table rates = await upload.TableAsync(source, tableSelection.Read(line), sex, tableSelection);
        var mortality = new TableMortality { Id = rates.Id };
        string description =
            $"Mortality: {(sex == Sex.Unspecified ? "" : $"{sex.ToString().ToLowerInvariant()} life on ")}{rates.Name}";
        if ((line.GetValue(ownScale) ?? line.GetValue(scale)) is { } scaleSource)
        {
            Table improvement = await upload.TableAsync(scaleSource, new Selection(), sex, tableSelection);
            mortality.Improvement = new Improvement { ScaleId = improvement.Id };
            line.GetValue(baseYear).Give(year => mortality.Improvement.BaseYear = (int)year);
            description += $", improved from {line.GetValue(baseYear)} by {improvement.Name}";
        }

        used.Add(description);
        return new Mortality { Table = mortality };
    }

    private async Task<Interest> ReadInterestAsync(ParseResult line, Uploads upload)
    {
        if (line.GetValue(curve) is { } source)
        {
            Curve stored = await upload.CurveAsync(source, curveSelection);
            used.Add($"Interest:  {stored.Name}");
            return new Interest { CurveId = stored.Id };
        }

        Interest flat = line.GetValue(effective) is { } rate
            ? new() { Effective = rate }
            : new() { Force = line.GetValue(force) ?? ForceByDefault };
        used.Add(
            flat.HasForce
                ? $"Interest:  a force of {flat.Force:0.####%}{ForIllustration(line, force)}"
                : $"Interest:  {flat.Effective:0.####%} effective"
        );
        return flat;
    }

    private static string ForIllustration(ParseResult line, params Option<double?>[] flags) =>
        flags.All(flag => line.GetValue(flag) is null) ? " (a default, for illustration)" : "";
}
