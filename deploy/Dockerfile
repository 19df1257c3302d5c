# One image for gateways, workers and commands. From the repository's root:
#   docker build --file deploy/Dockerfile --tag pricinggrid .
# Any other .NET 10 SDK and ASP.NET Core 10 images will do, if they are built on Debian or Ubuntu.
ARG SDK_IMAGE=mcr.microsoft.com/dotnet/sdk:10.0
ARG RUNTIME_IMAGE=mcr.microsoft.com/dotnet/aspnet:10.0

FROM ${SDK_IMAGE} AS build
# The commit, which becomes part of the engine version on every result.
ARG REVISION
WORKDIR /source
COPY global.json .editorconfig Directory.Build.props Directory.Packages.props ./
COPY protos protos
COPY examples examples
COPY src src
RUN dotnet publish src/PricingGrid.Cli --configuration Release --output artifacts/app -p:SourceRevisionId=${REVISION}

FROM ${RUNTIME_IMAGE}
# curl is for health checks.
RUN apt-get update && apt-get install --yes --no-install-recommends curl && rm -rf /var/lib/apt/lists/* \
    && install --directory --owner 1654 --group 1654 /data
COPY --from=build /source/artifacts/app /app
ENV PATH=/app:$PATH PRICINGGRID_DATA=/data ASPNETCORE_HTTP_PORTS=
USER 1654:1654
EXPOSE 5080 5081
ENTRYPOINT ["pricinggrid"]
CMD ["serve", "--host", "0.0.0.0", "--require-auth"]
