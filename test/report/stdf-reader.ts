// A strict reader, laid out from the specification's tables and sharing nothing with the writer.
const LAYOUTS = {
  "0/10": "FAR CPU_TYPE:U1 STDF_VER:U1",
  "1/10": `MIR SETUP_T:U4 START_T:U4 STAT_NUM:U1 MODE_COD:C1 RTST_COD:C1 PROT_COD:C1 BURN_TIM:U2 CMOD_COD:C1 LOT_ID
    PART_TYP NODE_NAM TSTR_TYP JOB_NAM JOB_REV SBLOT_ID OPER_NAM EXEC_TYP EXEC_VER TEST_COD TST_TEMP USER_TXT AUX_FILE
    PKG_TYP FAMLY_ID DATE_COD`,
  "1/80": "SDR HEAD_NUM:U1 SITE_GRP:U1 SITE_NUM:Bn",
  "5/10": "PIR HEAD_NUM:U1 SITE_NUM:U1",
  "15/10": `PTR TEST_NUM:U4 HEAD_NUM:U1 SITE_NUM:U1 TEST_FLG:U1 PARM_FLG:U1 RESULT:R4 TEST_TXT ALARM_ID OPT_FLAG:U1
    RES_SCAL:U1 LLM_SCAL:U1 HLM_SCAL:U1 LO_LIMIT:R4 HI_LIMIT:R4 UNITS C_RESFMT C_LLMFMT C_HLMFMT LO_SPEC:R4 HI_SPEC:R4`,
  "15/20": `FTR TEST_NUM:U4 HEAD_NUM:U1 SITE_NUM:U1 TEST_FLG:U1 OPT_FLAG:U1 CYCL_CNT:U4 REL_VADR:U4 REPT_CNT:U4
    NUM_FAIL:U4 XFAIL_AD:U4 YFAIL_AD:U4 VECT_OFF:U2 RTN_ICNT:U2 PGM_ICNT:U2 FAIL_PIN:U2 VECT_NAM TIME_SET OP_CODE TEST_TXT
    ALARM_ID PROG_TXT RSLT_TXT`,
  "5/20": `PRR HEAD_NUM:U1 SITE_NUM:U1 PART_FLG:U1 NUM_TEST:U2 HARD_BIN:U2 SOFT_BIN:U2 X_COORD:U2 Y_COORD:U2 TEST_T:U4
    PART_ID PART_TXT`,
  "10/30": `TSR HEAD_NUM:U1 SITE_NUM:U1 TEST_TYP:C1 TEST_NUM:U4 EXEC_CNT:U4 FAIL_CNT:U4 ALRM_CNT:U4 TEST_NAM SEQ_NAME
    TEST_LBL OPT_FLAG:U1 TEST_TIM:R4 TEST_MIN:R4 TEST_MAX:R4 TST_SUMS:R4 TST_SQRS:R4`,
  "1/40": "HBR HEAD_NUM:U1 SITE_NUM:U1 BIN_NUM:U2 BIN_CNT:U4 BIN_PF:C1",
  "1/50": "SBR HEAD_NUM:U1 SITE_NUM:U1 BIN_NUM:U2 BIN_CNT:U4 BIN_PF:C1",
  "1/30": "PCR HEAD_NUM:U1 SITE_NUM:U1 PART_CNT:U4 RTST_CNT:U4 ABRT_CNT:U4 GOOD_CNT:U4 FUNC_CNT:U4",
  "1/20": "MRR FINISH_T:U4 DISP_COD:C1 USR_DESC",
  "50/30": "DTR TEXT_DAT",
};

function sevenBit(bytes) {
  if (bytes.some((byte) => byte < 32 || byte > 126)) throw new Error("Text is not printable ASCII.");
  return bytes.toString("latin1");
}

const FIELDS = {
  U1: (body) => [1, body.readUInt8()],
  U2: (body) => [2, body.readUInt16LE()],
  U4: (body) => [4, body.readUInt32LE()],
  R4: (body) => [4, body.readFloatLE()],
  C1: (body) => [1, sevenBit(body.subarray(0, 1))],
  Bn: (body) => [1 + body[0], [...body.subarray(1, 1 + body[0])]],
  Cn: (body) => [1 + body[0], sevenBit(body.subarray(1, 1 + body[0]))],
};

export function readStdf(file) {
  const records = [];
  for (let at = 0; at < file.length; ) {
    const [type, ...fields] = LAYOUTS[`${file[at + 2]}/${file[at + 3]}`].split(/\s+/);
    const end = at + 4 + file.readUInt16LE(at);
    const record = { type };
    at += 4;
    for (const [name, kind = "Cn"] of fields.map((field) => field.split(":"))) {
      if (at === end) break;
      const [length, value] = FIELDS[kind](file.subarray(at, end));
      record[name] = value;
      at += length;
    }
    if (at !== end) throw new Error(`The fields of a ${type} do not fill it.`);
    records.push(record);
  }
  return records;
}
