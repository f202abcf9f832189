//! The codes of diagnostics. Users match on their strings, so one is never renamed.

use std::fmt;

macro_rules! problems {
    (
        first { $($first:ident = $first_code:literal,)* }
        later { $($later:ident = $later_code:literal,)* }
    ) => {
        /// The kind of fault that a diagnostic reports.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Problem {
            $($first,)*
            $($later,)*
        }

        impl Problem {
            /// In the order of their numbers.
            pub const ALL: &[Problem] = &[$(Problem::$first,)* $(Problem::$later,)*];
            const CODES: &[&str] = &[$($first_code,)* $($later_code,)*];
            const FIRST_COUNT: usize = [$($first_code,)*].len();
        }
    };
}

impl Problem {
    pub fn name(self) -> &'static str {
        Self::CODES[self as usize]
    }

    /// Whether version 0.1 had it. A build that treats warnings as errors must not break on a later warning.
    pub fn is_from_first_release(self) -> bool {
        (self as usize) < Self::FIRST_COUNT
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

// The first list is closed. Both are in alphabetical order.
problems! {
    first {
        AmbiguousCall = "ambiguous-call",
        AmbiguousEntryPoint = "ambiguous-entry-point",
        AtomicDestination = "atomic-destination",
        DivisionByZero = "division-by-zero",
        DuplicateCase = "duplicate-case",
        DuplicateLocation = "duplicate-location",
        DuplicatePushConstants = "duplicate-push-constants",
        DuplicateSemantic = "duplicate-semantic",
        EffectSyntax = "effect-syntax",
        EmptyDeclaration = "empty-declaration",
        EntryPoint = "entry-point",
        ErrorDirective = "error-directive",
        IgnoredAttribute = "ignored-attribute",
        IgnoredInitializer = "ignored-initializer",
        IgnoredOperator = "ignored-operator",
        ImplicitTruncation = "implicit-truncation",
        IncludeFailed = "include-failed",
        IncludeNotFound = "include-not-found",
        IncompleteType = "incomplete-type",
        IndexOutOfBounds = "index-out-of-bounds",
        Internal = "internal",
        InvalidAnnotation = "invalid-annotation",
        InvalidArray = "invalid-array",
        InvalidAttribute = "invalid-attribute",
        InvalidBase = "invalid-base",
        InvalidBitField = "invalid-bit-field",
        InvalidCharacter = "invalid-character",
        InvalidCondition = "invalid-condition",
        InvalidConstant = "invalid-constant",
        InvalidConversion = "invalid-conversion",
        InvalidDeclaration = "invalid-declaration",
        InvalidDefine = "invalid-define",
        InvalidDirective = "invalid-directive",
        InvalidInitializer = "invalid-initializer",
        InvalidInterpolant = "invalid-interpolant",
        InvalidInterpolation = "invalid-interpolation",
        InvalidLiteral = "invalid-literal",
        InvalidMacro = "invalid-macro",
        InvalidModifier = "invalid-modifier",
        InvalidOperand = "invalid-operand",
        InvalidPaste = "invalid-paste",
        InvalidQualifier = "invalid-qualifier",
        InvalidRegister = "invalid-register",
        InvalidReturn = "invalid-return",
        InvalidSemantic = "invalid-semantic",
        InvalidSpirv = "invalid-spirv",
        InvalidStageType = "invalid-stage-type",
        InvalidSwizzle = "invalid-swizzle",
        InvalidTemplate = "invalid-template",
        InvalidTexelType = "invalid-texel-type",
        InvalidThis = "invalid-this",
        InvalidThreadCount = "invalid-thread-count",
        InvalidType = "invalid-type",
        LimitExceeded = "limit-exceeded",
        LimitIncludeCount = "limit-include-count",
        LimitIncludeDepth = "limit-include-depth",
        LimitMacroDepth = "limit-macro-depth",
        LimitMacroExpansion = "limit-macro-expansion",
        LimitNesting = "limit-nesting",
        LimitSourceSize = "limit-source-size",
        LoopNotUnrolled = "loop-not-unrolled",
        LoopVariableRedefined = "loop-variable-redefined",
        MacroArguments = "macro-arguments",
        MacroRedefined = "macro-redefined",
        MisalignedOffset = "misaligned-offset",
        MisplacedStatement = "misplaced-statement",
        MissingAttribute = "missing-attribute",
        MissingEntryPoint = "missing-entry-point",
        MissingLocation = "missing-location",
        MissingReturn = "missing-return",
        MissingSemantic = "missing-semantic",
        MslBufferSize = "msl-buffer-size",
        MslCullDistance = "msl-cull-distance",
        MslPrintf = "msl-printf",
        MslVersion = "msl-version",
        MslWaveSize = "msl-wave-size",
        Needs16BitTypes = "needs-16bit-types",
        NeedsHlsl2021 = "needs-hlsl-2021",
        NestingTooDeep = "nesting-too-deep",
        NoMatchingCall = "no-matching-call",
        NonConstantOffset = "non-constant-offset",
        NotAssignable = "not-assignable",
        NotConstant = "not-constant",
        NotHlsl = "not-hlsl",
        OverlappingOffset = "overlapping-offset",
        OverriddenSemantic = "overridden-semantic",
        PragmaMessage = "pragma-message",
        ReadOnly = "read-only",
        Recursion = "recursion",
        Redefinition = "redefinition",
        ReservedWord = "reserved-word",
        SdlLimit = "sdl-limit",
        SdlMissingSampler = "sdl-missing-sampler",
        SdlRegister = "sdl-register",
        SdlUnsupportedResource = "sdl-unsupported-resource",
        ShaderTooLarge = "shader-too-large",
        StaticAssertion = "static-assertion",
        Syntax = "syntax",
        TooLarge = "too-large",
        UnbalancedConditional = "unbalanced-conditional",
        UndeclaredIdentifier = "undeclared-identifier",
        UndefinedFunction = "undefined-function",
        UnknownMember = "unknown-member",
        UnknownStage = "unknown-stage",
        UnknownType = "unknown-type",
        UnpairedSampler = "unpaired-sampler",
        UnresolvedResource = "unresolved-resource",
        Unsupported = "unsupported",
        UnsupportedByTarget = "unsupported-by-target",
        UnterminatedComment = "unterminated-comment",
        UnterminatedString = "unterminated-string",
        WarningDirective = "warning-directive",
        WebgpuLimit = "webgpu-limit",
        WrongStage = "wrong-stage",
    }
    later {
        AssignmentAsCondition = "assignment-as-condition",
        BeyondBaseline = "beyond-baseline",
        BindingCollision = "binding-collision",
        BitFieldCast = "bit-field-cast",
        BranchNotFlattened = "branch-not-flattened",
        CommaExpression = "comma-expression",
        DebugVariablesOmitted = "debug-variables-omitted",
        GroupsharedInBuffer = "groupshared-in-buffer",
        HelperLanes = "helper-lanes",
        IgnoredPragma = "ignored-pragma",
        IneffectiveAttribute = "ineffective-attribute",
        InvalidContainer = "invalid-container",
        InvalidOption = "invalid-option",
        InvalidRootSignature = "invalid-root-signature",
        LiteralConversion = "literal-conversion",
        MatrixInput = "matrix-input",
        MissingBinding = "missing-binding",
        MissingRootSignature = "missing-root-signature",
        MixedBitFields = "mixed-bit-fields",
        MslTextureLevel = "msl-texture-level",
        NeedsShaderModel = "needs-shader-model",
        NeedsVulkanFeature = "needs-vulkan-feature",
        PositionW = "position-w",
        RootSignatureMismatch = "root-signature-mismatch",
        Uninitialized = "uninitialized",
        UnknownWarning = "unknown-warning",
        UnusedComparison = "unused-comparison",
        UnwrittenOutput = "unwritten-output",
        UnwrittenPosition = "unwritten-position",
    }
}
