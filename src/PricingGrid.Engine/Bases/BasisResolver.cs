using Google.Protobuf;

namespace PricingGrid.Engine;

/// <summary>Writes out the saved bases that a request names. The rest of the engine sees only complete bases.</summary>
/// <param name="findAsync">Gives the saved basis of a name or an id, or null.</param>
internal sealed class BasisResolver(Func<string, CancellationToken, Task<SavedBasis?>> findAsync)
{
    // A short request could otherwise name a large basis often enough to fill the memory.
    private const long MaxWrittenOutBytes = 64 << 20;

    /// <summary>Whether <see cref="ResolveAsync"/> has anything to do. A plain quote is told apart without reflection.</summary>
    public static bool NamesSavedBasis(IMessage request) =>
        request is not QuoteRequest { Basis: null or { Id.Length: 0, Omit.Count: 0, Profit: null } }
        && BasisFinder.Within(request, Field.Root()).Any(found => IsReference(found.Basis));

    /// <summary>A resolver for one call, in which each name is read once and so has one meaning. It is for one thread at a time.</summary>
    public BasisResolver Remembering()
    {
        Dictionary<string, SavedBasis?> known = [];
        return new BasisResolver(
            async (nameOrId, cancellation) =>
            {
                if (!known.TryGetValue(nameOrId, out SavedBasis? saved))
                    known[nameOrId] = saved = await findAsync(nameOrId, cancellation);
                return saved;
            }
        );
    }

    /// <summary>The request itself if it names no saved basis, and otherwise a copy in which each is written out.</summary>
    public ValueTask<T> ResolveAsync<T>(T request, CancellationToken cancellation)
        where T : IMessage =>
        NamesSavedBasis(request) ? Remembering().WriteOutAsync(request, cancellation) : ValueTask.FromResult(request);

    private static bool IsReference(Basis basis) => basis.Id.Length > 0 || basis.Omit.Count > 0;

    private async ValueTask<T> WriteOutAsync<T>(T request, CancellationToken cancellation)
        where T : IMessage
    {
        var copy = (T)request.Descriptor.Parser.ParseFrom(request.ToByteArray());
        var root = Field.Root();
        long bytes = 0;
        foreach (FoundBasis found in BasisFinder.Within(copy, root).Where(found => IsReference(found.Basis)))
        {
            await FillInAsync(found, cancellation);
            bytes += found.Basis.CalculateSize();
            if (bytes > MaxWrittenOutBytes)
                throw new BadRequestException(
                    found.At["id"].Path,
                    $"The saved bases that one request names may come to {MaxWrittenOutBytes >> 20} MiB."
                );
        }

        root.ThrowIfWrong();
        return copy;
    }

    private async Task FillInAsync(FoundBasis found, CancellationToken cancellation)
    {
        (Basis basis, Field at, IMessage holder) = found;
        if (basis.Id.Length == 0)
        {
            at["omit"].Refuse("It applies only with the id of a saved basis.");
            return;
        }

        if (await findAsync(basis.Id, cancellation) is not { } saved)
        {
            at["id"].Refuse(SavedBasisRules.Unknown(basis.Id));
            return;
        }

        // A reserve basis takes these from the best estimate, whatever it was saved with.
        if (holder is Profit)
            basis.Omit.Add(["valuationDate", "ageRule"]);
        BasisOverlay.FillIn(basis, saved.Basis, at);
    }
}
