using Grpc.Core;
using PricingGrid.Engine;
using PricingGrid.Formats;

namespace PricingGrid.Cli;

/// <summary>Finds the basis that a command line names: a file, or else a recipe, or else a saved one. Its tables and curves are not yet stored.</summary>
internal sealed class BasisLoader(CallInvoker channel, CancellationToken cancellation)
{
    private readonly BasisService.BasisServiceClient service = new(channel);

    /// <param name="name">As it was typed.</param>
    /// <param name="flag">Where it was typed, for a refusal.</param>
    public async Task<Basis> LoadAsync(string name, string flag) =>
        await FindAsync(name) ?? throw await UnknownAsync(name, flag);

    /// <summary>Null if the text could be a name, and nothing has that name.</summary>
    public async Task<Basis?> FindAsync(string name) =>
        File.Exists(name) || !SavedBasisRules.CouldName(name) ? await ReadFileAsync(name) : await FindNamedAsync(name);

    /// <summary>Writes out a basis that was read from the file at <paramref name="path"/>, and may name another, or files beside that one.</summary>
    public async Task CompleteAsync(Basis basis, string path)
    {
        Relocate(basis, Path.GetDirectoryName(path) ?? "");
        if (basis.Id.Length > 0)
        {
            Basis named = await FindNamedAsync(basis.Id) ?? throw await UnknownAsync(basis.Id, $"{path}: id");
            FillIn(basis, named, path);
        }
    }

    /// <summary>Writes out a reserve basis that is only named. It takes its date and its age rule from the best estimate.</summary>
    public async Task LoadReserveBasisAsync(Basis basis, string flag)
    {
        if (basis.Profit?.ReserveBasis is not { Id.Length: > 0 } reserveBasis)
            return;

        Basis named = await LoadAsync(reserveBasis.Id, flag);
        named.ValuationDate = "";
        named.AgeRule = AgeRule.Unspecified;
        FillIn(reserveBasis, named, flag);
    }

    private static void FillIn(Basis given, Basis named, string source)
    {
        var at = Field.Root();
        BasisOverlay.FillIn(given, named, at);
        InTermsOf(source, at.ThrowIfWrong);
    }

    private static void InTermsOf(string path, Action read)
    {
        try
        {
            read();
        }
        catch (BadRequestException refusal)
        {
            throw Files.InFile(path, refusal);
        }
    }

    /// <summary>Makes each path in a basis file, which is relative to that file, relative to the working folder.</summary>
    private static void Relocate(Basis basis, string folder)
    {
        foreach (TableMortality table in BasisParts.Tables(basis))
        {
            if (table.HasId)
                table.Id = DataSource.From(folder, table.Id);
            if (table.Improvement is { } improvement)
                improvement.ScaleId = DataSource.From(folder, improvement.ScaleId);
        }

        foreach (Interest interest in BasisParts.NamedCurves(basis))
            interest.CurveId = DataSource.From(folder, interest.CurveId);
        if (
            basis.Profit?.ReserveBasis is { Id.Length: > 0 } reserveBasis
            && File.Exists(Path.Combine(folder, reserveBasis.Id))
        )
            reserveBasis.Id = Path.Combine(folder, reserveBasis.Id);
    }

    private async Task<Basis> ReadFileAsync(string path)
    {
        byte[] json = Files.Read(path);
        var basis = new Basis();
        InTermsOf(path, () => basis = StrictJson.Parse<Basis>(json));
        await CompleteAsync(basis, path);
        return basis;
    }

    // A recipe comes first, so that saving one under its own name does not freeze its curve.
    private async Task<Basis?> FindNamedAsync(string name)
    {
        try
        {
            return Recipes.Find(name)
                ?? (await service.GetBasisAsync(new GetBasisRequest { Id = name }, cancellationToken: cancellation))
                    .SavedBasis
                    .Basis;
        }
        catch (RpcException failure) when (failure.StatusCode == StatusCode.NotFound)
        {
            return null;
        }
    }

    private async Task<BadRequestException> UnknownAsync(string name, string flag)
    {
        ListBasesResponse saved = await service.ListBasesAsync(new ListBasesRequest(), cancellationToken: cancellation);
        string hint = Spelling.Nearest(name, [.. saved.Bases.Select(each => each.Name), .. Recipes.Names]) is { } meant
            ? $"Did you mean {meant}?"
            : $"The recipes are {string.Join(" and ", Recipes.Names)}, and pricinggrid basis list shows the saved names.";
        return new BadRequestException(
            flag,
            $"There is no such file, saved basis or recipe as {Text.Quoted(name)}. {hint}"
        );
    }
}
