//! The small SSA form, through Cranelift, to executable memory.

mod floats;

use std::sync::Arc;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I8, I32, I64};
use cranelift_codegen::ir::{
    self as clif, AbiParam, BlockArg, ExtFuncData, ExternalName, FuncRef, InstBuilder, MemFlagsData, SigRef,
    Signature,
};
use cranelift_codegen::isa::{CallConv, TargetIsa};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{CompileError, CompiledCode, Context, FinalizedRelocTarget};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};

use super::context::{
    COMPUTE, DIRECT, DIVIDE_DOUBLE, FLOOR, INTERPRETER_STUB, RUN_CALLEE, RUN_INSTRUCTION, RUNTIME,
    STACK_LIMIT, TABLE,
};
use super::executable::Executable;
use super::ir::{Area, Arguments, Binary, BlockId, End, Function, Guard, Helper, Inst, Location, Value, Var};
use super::verify::Verified;
use crate::interrupt::Interrupter;

pub struct Backend {
    isa: Arc<dyn TargetIsa>,
    /// The code polls this, so it must live as long.
    interrupter: Interrupter,
}

fn signature(convention: CallConv, params: usize, returns: usize) -> Signature {
    Signature {
        params: vec![AbiParam::new(I64); params],
        returns: vec![AbiParam::new(I64); returns],
        call_conv: convention,
    }
}

fn native_signature() -> Signature {
    signature(CallConv::Tail, 4, 5)
}

fn load_field(builder: &mut FunctionBuilder, memory: clif::Value, field: usize) -> clif::Value {
    builder.ins().load(I64, MemFlagsData::new().with_notrap(), memory, 8 * field as i32)
}

impl Backend {
    /// None on a processor for which qwc makes no code.
    pub fn new(interrupter: Interrupter) -> Option<Self> {
        // Others need their instruction caches flushed, which has not been tried.
        if !cfg!(target_arch = "x86_64") {
            return None;
        }
        let mut flags: settings::Builder = settings::builder();
        for (name, value) in [
            ("opt_level", "speed"),
            ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
            ("enable_pinned_reg", "true"),
            ("preserve_frame_pointers", "true"),
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            ("unwind_info", "false"),
        ] {
            flags.set(name, value).ok()?;
        }
        Some(Self {
            isa: cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?,
            interrupter,
        })
    }

    fn build(
        &self,
        signature: Signature,
        spread: usize,
        body: impl FnOnce(&mut FunctionBuilder),
    ) -> Option<Executable> {
        let mut context = Context::new();
        context.func.signature = signature;
        let mut scratch = FunctionBuilderContext::new();
        let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
        body(&mut builder);
        builder.seal_all_blocks();
        builder.finalize(self.isa.frontend_config());
        let compiled: Result<&CompiledCode, CompileError> =
            context.compile(&*self.isa, &mut ControlPlane::default());
        debug_assert!(compiled.is_ok(), "{:?}", compiled.as_ref().err());
        let compiled: &CompiledCode = compiled.ok()?;
        let mut bytes: Vec<u8> = compiled.code_buffer().to_vec();
        // The only name that code refers to is its own.
        for call in compiled.buffer.relocs() {
            let is_own: bool =
                matches!(call.target, FinalizedRelocTarget::ExternalName(ExternalName::User(_)));
            let distance: i32 = (is_own && call.kind == Reloc::X86CallPCRel4)
                .then_some(call.addend as i32 - call.offset as i32)?;
            bytes[call.offset as usize..][..4].copy_from_slice(&distance.to_le_bytes());
        }
        Executable::new(&bytes, spread)
    }

    /// A C function `(memory, code, cells)` that calls native code with the first four of five
    /// cells, and stores its outcome in all five.
    pub fn trampoline(&self) -> Option<Executable> {
        self.build(signature(self.isa.default_call_conv(), 3, 0), 0, |builder| {
            let entry: clif::Block = builder.create_block();
            builder.append_block_params_for_function_params(entry);
            builder.switch_to_block(entry);
            let [memory, code, cells]: [clif::Value; 3] =
                std::array::from_fn(|n| builder.block_params(entry)[n]);
            let saved: clif::Value = builder.ins().get_pinned_reg(I64);
            builder.ins().set_pinned_reg(memory);
            let arguments: [clif::Value; 4] =
                [0, 8, 16, 24].map(|at| builder.ins().load(I64, MemFlagsData::trusted(), cells, at));
            let native: SigRef = builder.import_signature(native_signature());
            let call: clif::Inst = builder.ins().call_indirect(native, code, &arguments);
            for (at, result) in (0..).step_by(8).zip(builder.inst_results(call).to_vec()) {
                builder.ins().store(MemFlagsData::trusted(), result, cells, at);
            }
            builder.ins().set_pinned_reg(saved);
            builder.ins().return_(&[]);
        })
    }

    /// The native code of every word that has none. It has the interpreter run the word.
    pub fn interpreter_stub(&self) -> Option<Executable> {
        self.build(native_signature(), 1, |builder| {
            let entry: clif::Block = builder.create_block();
            builder.append_block_params_for_function_params(entry);
            builder.switch_to_block(entry);
            let memory: clif::Value = builder.ins().get_pinned_reg(I64);
            let [runtime, interpret] = [RUNTIME, RUN_CALLEE].map(|field| load_field(builder, memory, field));
            let arguments: Vec<clif::Value> = [&[runtime], builder.block_params(entry)].concat();
            let host: SigRef =
                builder.import_signature(signature(self.isa.default_call_conv(), arguments.len(), 1));
            let call: clif::Inst = builder.ins().call_indirect(host, interpret, &arguments);
            let outcome: clif::Value = builder.inst_results(call)[0];
            let results: [clif::Value; 5] = std::array::from_fn(|field| load_field(builder, outcome, field));
            builder.ins().return_(&results);
        })
    }

    pub fn compile(&self, function: &Verified, spread: usize) -> Option<Executable> {
        let function: &Function = function.function();
        self.build(native_signature(), spread, |builder| {
            let calls = |inst: &Inst| matches!(inst, Inst::Call { .. } | Inst::CallHost(..));
            let mut lowering = Lowering {
                function,
                host_convention: self.isa.default_call_conv(),
                interrupt: self.interrupter.address(),
                values: vec![None; function.vars as usize],
                blocks: vec![None; function.blocks.len()],
                waiting: Vec::new(),
                memory: None,
                is_leaf: !function.blocks.iter().flat_map(|block| &block.insts).any(calls),
                builder,
            };
            lowering.block(0);
            // A block is reached only after those that define its values.
            while let Some(id) = lowering.waiting.pop() {
                lowering.lower_block(id);
            }
        })
    }
}

struct Lowering<'a, 'b> {
    builder: &'a mut FunctionBuilder<'b>,
    function: &'a Function,
    host_convention: CallConv,
    /// The host address of the word to poll.
    interrupt: usize,
    values: Vec<Option<clif::Value>>,
    blocks: Vec<Option<clif::Block>>,
    waiting: Vec<BlockId>,
    /// The start of the machine's memory. It is in the pinned register, and where there are
    /// calls, reading that again is cheaper than keeping a copy alive.
    memory: Option<clif::Value>,
    is_leaf: bool,
}

impl Lowering<'_, '_> {
    fn block(&mut self, id: BlockId) -> clif::Block {
        if let Some(block) = self.blocks[id] {
            return block;
        }
        let block: clif::Block = self.builder.create_block();
        for &param in &self.function.blocks[id].params {
            let kind: clif::Type = if self.function.float_params.contains(&param) { F64 } else { I64 };
            self.values[param as usize] = Some(self.builder.append_block_param(block, kind));
        }
        if self.function.blocks[id].is_cold {
            self.builder.set_cold_block(block);
        }
        self.waiting.push(id);
        *self.blocks[id].insert(block)
    }

    /// As an integer.
    fn value(&mut self, value: Value) -> clif::Value {
        self.value_as(value, I64)
    }

    /// In the kind of register that it is in.
    fn held(&mut self, value: Value) -> clif::Value {
        match value {
            Value::Const(number) => self.builder.ins().iconst(I64, number),
            Value::Var(var) => self.values[var as usize].expect("a definition precedes its uses"),
        }
    }

    fn all(&mut self, values: &[Value]) -> Vec<clif::Value> {
        values.iter().map(|&value| self.value(value)).collect()
    }

    fn memory(&mut self) -> clif::Value {
        *self.memory.get_or_insert_with(|| self.builder.ins().get_pinned_reg(I64))
    }

    fn field(&mut self, field: usize) -> clif::Value {
        let memory: clif::Value = self.memory();
        load_field(self.builder, memory, field)
    }

    /// A host address, and an offset to add to it.
    fn address(&mut self, Location { area, index, offset, bytes }: Location) -> (clif::Value, i32) {
        let (scale, start): (usize, usize) = match area {
            Area::Memory | Area::WatchMap(_) => (1, 0),
            Area::Stack(stack) => (bytes, stack.start()),
            Area::Context => (bytes, 0),
        };
        let index: clif::Value = match (index, scale) {
            (Value::Const(index), _) => self.value(Value::Const(index.wrapping_mul(scale as i64))),
            (_, 1) => self.value(index),
            _ => self.binary(Binary::ShiftLeft, index, Value::Const(scale.ilog2().into())),
        };
        let base: clif::Value = if let Area::WatchMap(map) = area { self.value(map) } else { self.memory() };
        (self.builder.ins().iadd(base, index), start as i32 + offset * scale as i32)
    }

    /// The address of a word's native code, or else of the interpreter stub.
    fn native_code(&mut self, word: Value) -> clif::Value {
        let (table, offset) = (self.field(TABLE), self.binary(Binary::ShiftLeft, word, Value::Const(3)));
        let entry: clif::Value = self.builder.ins().iadd(table, offset);
        let (distance, stub) = (load_field(self.builder, entry, 0), self.field(INTERPRETER_STUB));
        self.builder.ins().iadd(stub, distance)
    }

    fn lower_block(&mut self, id: BlockId) {
        let block: clif::Block = self.block(id);
        self.builder.switch_to_block(block);
        if self.is_leaf {
            self.memory();
        } else {
            self.memory = None;
        }
        for inst in &self.function.blocks[id].insts {
            self.lower(inst, self.function.blocks[id].is_cold);
        }
        match &self.function.blocks[id].end {
            End::Open => _ = self.builder.ins().trap(clif::TrapCode::unwrap_user(1)),
            End::Jump(target, arguments) => {
                let target: clif::Block = self.block(*target);
                let kinds: Vec<clif::Type> = self.builder.func.dfg.block_param_types(target).collect();
                let pass = |(&value, kind): (&Value, clif::Type)| BlockArg::Value(self.value_as(value, kind));
                let arguments: Vec<BlockArg> = arguments.iter().zip(kinds).map(pass).collect();
                self.builder.ins().jump(target, &arguments);
            }
            &End::Branch(condition, yes, no) => {
                // Cranelift lays out the second target first, so that is to be the one that stays in the loop.
                let (condition, yes, no) = if self.function.distance(yes, id) < self.function.distance(no, id)
                {
                    (self.binary(Binary::Equal, condition, Value::Const(0)), self.block(no), self.block(yes))
                } else {
                    (self.value(condition), self.block(yes), self.block(no))
                };
                self.builder.ins().brif(condition, yes, &[], no, &[]);
            }
            End::Return(outcome) => {
                let outcome: Vec<clif::Value> = self.all(outcome);
                self.builder.ins().return_(&outcome);
            }
            End::TailCall(arguments @ [.., word]) => {
                let (code, arguments) = (self.native_code(*word), self.all(arguments));
                let native: SigRef = self.builder.import_signature(native_signature());
                self.builder.ins().return_call_indirect(native, code, &arguments);
            }
        }
    }

    /// Ends the block with a branch, and returns a new one for when `condition` holds.
    fn require(&mut self, condition: clif::Value, otherwise: clif::Block, is_cold: bool) -> clif::Block {
        let next: clif::Block = self.builder.create_block();
        if is_cold {
            self.builder.set_cold_block(next);
        }
        self.builder.ins().brif(condition, next, &[], otherwise, &[]);
        next
    }

    fn holds(&mut self, guard: Guard) -> clif::Value {
        let (test, value, bound): (IntCC, clif::Value, clif::Value) = match guard {
            Guard::Within(value, min, max) if min <= max => {
                let (test, shift, bound): (IntCC, i64, i64) = match (min, max) {
                    _ if min == max => (IntCC::Equal, 0, min),
                    (i64::MIN, _) => (IntCC::SignedLessThanOrEqual, 0, max),
                    (_, i64::MAX) => (IntCC::SignedGreaterThanOrEqual, 0, min),
                    _ => (IntCC::UnsignedLessThanOrEqual, -min, max.wrapping_sub(min)),
                };
                (test, self.binary(Binary::Add, value, Value::Const(shift)), self.value(Value::Const(bound)))
            }
            Guard::Within(..) | Guard::Never => return self.value(Value::Const(0)),
            Guard::AboveFloor(pointer) => {
                (IntCC::SignedGreaterThanOrEqual, self.value(pointer), self.field(FLOOR))
            }
            Guard::Divisor(divisor) => {
                let one = Value::Const(1);
                (IntCC::UnsignedGreaterThan, self.binary(Binary::Add, divisor, one), self.value(one))
            }
            Guard::NoInterrupt => (IntCC::Equal, self.poll(), self.value(Value::Const(0))),
            // A request to stop reads as a limit above every stack address.
            Guard::NativeStack => {
                let (request, limit) = (self.poll(), self.field(STACK_LIMIT));
                let limit: clif::Value = self.builder.ins().bor(request, limit);
                (IntCC::UnsignedLessThan, limit, self.builder.ins().get_stack_pointer(I64))
            }
        };
        self.builder.ins().icmp(test, value, bound)
    }

    fn poll(&mut self) -> clif::Value {
        let address: clif::Value = self.value(Value::Const(self.interrupt as i64));
        self.builder.ins().atomic_load(I64, MemFlagsData::trusted(), address)
    }

    /// Gives the outcome.
    fn call(&mut self, arguments @ [.., word]: Arguments, is_recursive: bool) -> [clif::Value; 5] {
        let code: Option<clif::Value> = (!is_recursive).then(|| self.native_code(word));
        let arguments: Vec<clif::Value> = self.all(&arguments);
        let signature: SigRef = self.builder.import_signature(native_signature());
        let call: clif::Inst = match code {
            Some(code) => self.builder.ins().call_indirect(signature, code, &arguments),
            None => {
                let name: ExternalName =
                    ExternalName::user(self.builder.func.declare_imported_user_function(Default::default()));
                let itself: FuncRef = self.builder.import_function(ExtFuncData {
                    name,
                    signature,
                    colocated: true,
                    patchable: false,
                });
                self.builder.ins().call(itself, &arguments)
            }
        };
        self.memory = None;
        std::array::from_fn(|number| self.builder.inst_results(call)[number])
    }

    /// Passes an outcome on to the caller, unless it is the expected return.
    fn expect_return(&mut self, [sp, rsp, top, pc, returns_to]: [clif::Value; 5], address: usize) {
        let expected: clif::Value = self.value(Value::Const(address as i64));
        let is_expected: clif::Value = self.builder.ins().icmp(IntCC::Equal, returns_to, expected);
        let otherwise: clif::Block = self.builder.create_block();
        self.builder.set_cold_block(otherwise);
        let next: clif::Block = self.require(is_expected, otherwise, false);
        self.builder.switch_to_block(otherwise);
        let nowhere: clif::Value = self.value(Value::Const(0));
        self.builder.ins().return_(&[sp, rsp, top, pc, nowhere]);
        self.builder.switch_to_block(next);
    }

    fn call_host(&mut self, helper: Helper, operands: &[Value]) -> clif::Value {
        let (code, mut arguments): (clif::Value, Vec<clif::Value>) = match helper {
            Helper::RunInstruction => (self.field(RUN_INSTRUCTION), vec![self.field(RUNTIME)]),
            Helper::Direct(number) => (self.field(DIRECT + number), vec![self.field(RUNTIME)]),
            Helper::DivideDouble => (self.field(DIVIDE_DOUBLE), Vec::new()),
            Helper::Compute => (self.field(COMPUTE), Vec::new()),
        };
        arguments.extend(self.all(operands));
        let signature: SigRef =
            self.builder.import_signature(signature(self.host_convention, arguments.len(), 1));
        let call: clif::Inst = self.builder.ins().call_indirect(signature, code, &arguments);
        self.memory = None;
        self.builder.inst_results(call)[0]
    }

    fn lower(&mut self, inst: &Inst, is_cold: bool) {
        let flags = MemFlagsData::new().with_notrap();
        let (var, result): (Var, clif::Value) = match *inst {
            Inst::Binary(var, op, a, b) => (var, self.binary(op, a, b)),
            Inst::Float(var, op, a, b) => (var, self.float(op, a, b)),
            Inst::Narrow(var, value) => {
                let wide: clif::Value = self.value(value);
                let narrow: clif::Value = self.builder.ins().ireduce(I32, wide);
                (var, self.builder.ins().sextend(I64, narrow))
            }
            Inst::Select(var, condition, yes, no) => {
                let [condition, yes, no] = [condition, yes, no].map(|value| self.value(value));
                (var, self.builder.ins().select(condition, yes, no))
            }
            Inst::Load(var, access) => {
                let (address, offset) = self.address(access);
                let loaded: clif::Value = match access.bytes {
                    1 => self.builder.ins().load(I8, flags, address, offset),
                    4 => self.builder.ins().sload32(flags, address, offset),
                    _ => self.builder.ins().load(I64, flags, address, offset),
                };
                (var, if access.bytes == 1 { self.builder.ins().uextend(I64, loaded) } else { loaded })
            }
            Inst::Store(access, value) => {
                let (address, offset) = self.address(access);
                let value: clif::Value = if access.bytes == 8 { self.held(value) } else { self.value(value) };
                match access.bytes {
                    1 => self.builder.ins().istore8(flags, value, address, offset),
                    4 => self.builder.ins().istore32(flags, value, address, offset),
                    _ => self.builder.ins().store(flags, value, address, offset),
                };
                return;
            }
            Inst::Guard(guard, otherwise) => {
                let (holds, otherwise) = (self.holds(guard), self.block(otherwise));
                let next: clif::Block = self.require(holds, otherwise, is_cold);
                return self.builder.switch_to_block(next);
            }
            Inst::Call { results, arguments, return_address, is_recursive } => {
                let outcome: [clif::Value; 5] = self.call(arguments, is_recursive);
                for (var, result) in results.into_iter().zip(outcome) {
                    self.values[var as usize] = Some(result);
                }
                return self.expect_return(outcome, return_address);
            }
            Inst::CallHost(var, helper, ref operands) => (var, self.call_host(helper, operands)),
        };
        self.values[var as usize] = Some(result);
    }

    fn binary(&mut self, op: Binary, a: Value, b: Value) -> clif::Value {
        let (a, b): (clif::Value, clif::Value) = (self.value(a), self.value(b));
        let ins = self.builder.ins();
        let flag: clif::Value = match op {
            Binary::Add => return ins.iadd(a, b),
            Binary::Sub => return ins.isub(a, b),
            Binary::Mul => return ins.imul(a, b),
            Binary::MulHigh => return ins.umulhi(a, b),
            Binary::Div => return ins.sdiv(a, b),
            Binary::And => return ins.band(a, b),
            Binary::Or => return ins.bor(a, b),
            Binary::Xor => return ins.bxor(a, b),
            Binary::ShiftLeft => return ins.ishl(a, b),
            Binary::ShiftRight => return ins.ushr(a, b),
            Binary::ShiftSigned => return ins.sshr(a, b),
            Binary::Min => return ins.smin(a, b),
            Binary::Max => return ins.smax(a, b),
            Binary::Less => ins.icmp(IntCC::SignedLessThan, a, b),
            Binary::Below => ins.icmp(IntCC::UnsignedLessThan, a, b),
            Binary::Equal => ins.icmp(IntCC::Equal, a, b),
        };
        self.builder.ins().uextend(I64, flag)
    }
}

#[cfg(test)]
mod tests;
