<#
.SYNOPSIS
Installs tsferry on Windows from the files that `make dist` builds.
.PARAMETER From
The folder or URL that holds SHA256SUMS and the archives. The default is this script's folder.
.PARAMETER Prefix
Where bin, lib and share go.
.PARAMETER AddToPath
Adds the bin folder to your PATH.
#>
[CmdletBinding()]
param(
    [string]$From,
    [string]$Prefix = (Join-Path $env:LOCALAPPDATA 'Programs\tsferry'),
    [switch]$AddToPath
)
$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'

if (-not $From) { $From = $PSScriptRoot }
if (-not $From) { throw 'Name the folder or URL with -From.' }
$Prefix = $ExecutionContext.SessionState.Path.GetUnresolvedProviderPathFromPSPath($Prefix)

# A 32-bit shell has the machine's own architecture in the first of these.
$processor = if ($env:PROCESSOR_ARCHITEW6432) { $env:PROCESSOR_ARCHITEW6432 } else { $env:PROCESSOR_ARCHITECTURE }
if ($processor -notin 'AMD64', 'ARM64') { throw "There is no archive for $processor." }
$machine = 'windows-' + $processor.ToLowerInvariant()

$work = Join-Path ([IO.Path]::GetTempPath()) ([IO.Path]::GetRandomFileName())

function Get-ReleaseFile([string]$Name) {
    $path = Join-Path $work $Name
    if ($From -match '^https?://') {
        Invoke-WebRequest -UseBasicParsing -Uri "$($From.TrimEnd('/'))/$Name" -OutFile $path
    } else {
        Copy-Item -LiteralPath (Join-Path $From $Name) -Destination $path
    }
    $path
}

[void][IO.Directory]::CreateDirectory($work)
try {
    $pattern = "^([0-9a-f]{64}) [ *](tsferry-[0-9A-Za-z.-]+-$machine)\.zip\s*$"
    $entries = @(Select-String -LiteralPath (Get-ReleaseFile 'SHA256SUMS') -Pattern $pattern)
    if ($entries.Count -ne 1) { throw "SHA256SUMS lists $($entries.Count) archives for $machine, not one." }
    $wanted = $entries[0].Matches[0].Groups[1].Value
    $name = $entries[0].Matches[0].Groups[2].Value

    $archive = Get-ReleaseFile "$name.zip"
    $found = (Get-FileHash -LiteralPath $archive -Algorithm SHA256).Hash
    if ($found -ne $wanted) { throw "The checksum of $name.zip is $found, not $wanted. Nothing was installed." }
    Expand-Archive -LiteralPath $archive -DestinationPath $work

    # The binary goes first: while it runs it cannot be replaced, and then nothing else is.
    foreach ($part in 'bin\tsferry.exe', 'lib\tsferry', 'share\tsferry', 'share\doc\tsferry') {
        $target = Join-Path $Prefix $part
        [void][IO.Directory]::CreateDirectory([IO.Path]::GetDirectoryName($target))
        if (Test-Path -LiteralPath $target) {
            try { Remove-Item -LiteralPath $target -Recurse -Force }
            catch { throw "Cannot replace ${target}: $_ Close your editors, run 'tsferry stop', and try again." }
        }
        Copy-Item -LiteralPath (Join-Path $work "$name\$part") -Destination $target -Recurse
    }
} finally {
    Remove-Item -LiteralPath $work -Recurse -Force
}

$bin = Join-Path $Prefix 'bin'
"Installed $bin\tsferry.exe"
# Read and written unexpanded, so that entries like %USERPROFILE%\bin stay as they are.
$path = (Get-Item 'HKCU:\Environment').GetValue('Path', '', 'DoNotExpandEnvironmentNames')
if ($bin -notin $path.Split(';')) {
    if ($AddToPath) {
        Set-ItemProperty 'HKCU:\Environment' -Name Path -Type ExpandString -Value "$path;$bin".TrimStart(';')
        "Added $bin to your PATH, from your next sign-in."
    } else {
        "Add $bin to your PATH, or run this again with -AddToPath."
    }
}
