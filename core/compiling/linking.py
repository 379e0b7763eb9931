"""Turning a kernel into machine code in one go, together with the inner kernels that it calls.

Left to itself, Numba optimises each function and makes machine code of it, and then does both again within every
caller, up the whole chain of calls. Here an inner kernel stays LLVM code until a kernel that Python calls takes it in.
Inner kernels therefore cannot call each other in a circle.
"""

from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.environment import lookup_environment

MANGLED = "_ZN"  # begins the name of each function that Numba has compiled, and of none in its runtime


class _Library(JITCodeLibrary):
    """The code of one kernel."""

    def _optimize_functions(self, module: Any) -> None:
        """Only shrink the code, so that it is quick to copy into callers. The optimiser proper comes later."""
        module.data_layout = self.codegen._data_layout
        passes = binding.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self.codegen._pass_builder())


class _InnerLibrary(_Library):
    """Gets neither the optimiser nor machine code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _OuterLibrary(_Library):
    """Keeps its callees to itself, which lets LLVM pass their arguments and results in registers."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == binding.Linkage.linkonce_odr and function.name.startswith(MANGLED):
                function.linkage = binding.Linkage.internal
        builder = self.codegen._pass_builder()
        builder.getModulePassManager().run(self._final_module, builder)


class InnerCompiler(Compiler):
    """For a kernel that only kernels call."""

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _InnerLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.flags.no_compile = True
        compiled = super().compile_extra(function)
        # Numba finds a callee by its entry point, which must be a built-in function. This one refuses Python's calls.
        entry_point = object().__format__
        compiled.target_context.insert_user_function(entry_point, compiled.fndesc, [compiled.library])
        return compiled._replace(entry_point=entry_point)


class OuterCompiler(Compiler):
    """For a kernel that Python calls. One that counts references keeps Numba's passes, which prune the counting."""

    def compile_extra(self, function: Any) -> Any:
        codegen = self.state.targetctx.codegen()
        if not self.state.flags.nrt:
            self.state.library = _OuterLibrary(codegen, function.__qualname__)
            self.state.library.enable_object_caching()
        compiled = super().compile_extra(function)
        for variable in compiled.library._final_module.global_variables:
            if (environment := lookup_environment(variable.name)) is not None:  # an inner kernel's `print` needs it
                codegen.set_env(variable.name, environment)
        return compiled
