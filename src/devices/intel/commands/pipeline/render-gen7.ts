/** Rows as `parseRows` reads them. */
export const RENDER_GEN7 = `
SWTESS_BASE_ADDRESS 6103 8 2 7 swTessellationMocs:1.8+4 swTessellationBaseAddress:1.12+20a
MEDIA_VFE_STATE 7000 16 8 7 perThreadScratchSpace:1.0+4 scratchSpaceBasePointer:1.10+22a gpgpuMode:2.2
  gatewayMmioAccessControl:2.3+2 bypassGatewayControl:2.6+1 resetGatewayTimer:2.7+1 numberOfUrbEntries:2.8+8
  maximumNumberOfThreads:2.16+16 curbeAllocationSize:4.0+16 urbEntryAllocationSize:4.16+16 scoreboardMask:5.0+8
  scoreboardType:5.30+1 scoreboard:5.31+1 scoreboard0DeltaX:6.0+4s scoreboard0DeltaY:6.4+4s scoreboard1DeltaX:6.8+4s
  scoreboard1DeltaY:6.12+4s scoreboard2DeltaX:6.16+4s scoreboard2DeltaY:6.20+4s scoreboard3DeltaX:6.24+4s
  scoreboard3DeltaY:6.28+4s scoreboard4DeltaX:7.0+4s scoreboard4DeltaY:7.4+4s scoreboard5DeltaX:7.8+4s
  scoreboard5DeltaY:7.12+4s scoreboard6DeltaX:7.16+4s scoreboard6DeltaY:7.20+4s scoreboard7DeltaX:7.24+4s
  scoreboard7DeltaY:7.28+4s
MEDIA_STATE_FLUSH 7004 16 2 7 interfaceDescriptorOffset:1.0+6 watermarkRequired:1.6+1
MEDIA_OBJECT 7100 16 0 7 interfaceDescriptorOffset:1.0+5 indirectDataLength:2.0+17 halfSliceDestinationSelect:2.17+2
  useScoreboard:2.21+1 threadSynchronization:2.24+1 childrenPresent:2.31 indirectDataStartAddress:3.0+32a
  scoreboardX:4.0+9 scoreboardY:4.16+9 scoreboardMask:5.0+8 scoreboardColor:5.16+4 inlineData:6.0+32*0/32
GPGPU_OBJECT 7104 8 8 7 predicate:0.8 interfaceDescriptorOffset:1.0+5 sharedLocalMemoryFixedOffset:1.7+1
  indirectDataLength:2.0+17 halfSliceDestinationSelect:2.17+2 endOfThreadGroup:2.24+1 sharedLocalMemoryOffset:2.28+4
  indirectDataStartAddress:3.0+32a threadGroupIdX:4.0+32 threadGroupIdY:5.0+32 threadGroupIdZ:6.0+32
  executionMask:7.0+32
GPGPU_WALKER 7105 8 11 7 predicate:0.8 indirectParameter:0.10 interfaceDescriptorOffset:1.0+5
  threadWidthCounterMaximum:2.0+6 threadHeightCounterMaximum:2.8+6 threadDepthCounterMaximum:2.16+6 simdSize:2.30+2
  threadGroupIdStartingX:3.0+32 threadGroupIdXDimension:4.0+32 threadGroupIdStartingY:5.0+32
  threadGroupIdYDimension:6.0+32 threadGroupIdStartingZ:7.0+32 threadGroupIdZDimension:8.0+32
  rightExecutionMask:9.0+32 bottomExecutionMask:10.0+32
3DSTATE_CLEAR_PARAMS 7804 8 3 7 depthClearValue:1.0+32 depthClearValueValid:2.0
3DSTATE_DEPTH_BUFFER 7805 8 7 7 surfacePitch:1.0+18 surfaceFormat:1.18+3 hierarchicalDepthBuffer:1.22
  stencilWrite:1.27 depthWrite:1.28 surfaceType:1.29+3 surfaceBaseAddress:2.0+32a lod:3.0+4 width:3.4+14
  height:3.18+14 mocs:4.0+4 minimumArrayElement:4.10+11 depth:4.21+11 depthCoordinateOffsetX:5.0+16s
  depthCoordinateOffsetY:5.16+16s renderTargetViewExtent:6.21+11
3DSTATE_STENCIL_BUFFER 7806 8 3 7 surfacePitch:1.0+17 mocs:1.25+4 surfaceBaseAddress:2.0+32a
3DSTATE_HIER_DEPTH_BUFFER 7807 8 3 7 surfacePitch:1.0+17 mocs:1.25+4 surfaceBaseAddress:2.0+32a
3DSTATE_VERTEX_BUFFERS 7808 8 0 7 bufferPitch:1.0+12*0/128 vertexFetchInvalidate:1.12*0/128
  nullVertexBuffer:1.13*0/128 addressModify:1.14*0/128 mocs:1.16+4*0/128 bufferAccessType:1.20+1*0/128
  vertexBufferIndex:1.26+6*0/128 bufferStartingAddress:2.0+32a*0/128 endAddress:3.0+32a*0/128
  instanceDataStepRate:4.0+32*0/128
3DSTATE_CC_STATE_POINTERS 780e 8 2 7 colorCalcStatePointer:1.6+26a
3DSTATE_GS 7811 8 7 7 kernelStartPointer:1.6+26a softwareException:2.7 maskStackException:2.11
  illegalOpcodeException:2.13 floatingPointMode:2.16+1 threadPriority:2.17+1 bindingTableEntryCount:2.18+8
  samplerCount:2.27+3 vectorMask:2.30 singleProgramFlow:2.31 perThreadScratchSpace:3.0+4
  scratchSpaceBasePointer:3.10+22a dispatchGrfStartRegisterForUrbData:4.0+4 vertexUrbEntryReadOffset:4.4+6
  includeVertexHandles:4.10 vertexUrbEntryReadLength:4.11+6 outputTopology:4.17+6=topology outputVertexSize:4.23+6
  enable:5.0 discardAdjacency:5.1 reorderMode:5.2+1 hint:5.3+1 includePrimitiveId:5.4
  gsInvocationsIncrementValue:5.5+5 statistics:5.10+1 dispatchMode:5.11+2 defaultStreamID:5.13+2
  instanceControl:5.15+5 controlDataHeaderSize:5.20+4 controlDataFormat:5.24+1 maximumNumberOfThreads:5.25+7
  semaphoreHandle:6.0+12a
3DSTATE_CLIP 7812 8 4 7 userClipDistanceCullTestEnableBitmask:1.0+8 statistics:1.10 cullMode:1.16+2 earlyCull:1.18
  vertexSubPixelPrecisionSelect:1.19+1 frontWinding:1.20+1 triangleFanProvokingVertexSelect:2.0+2
  lineStripListProvokingVertexSelect:2.2+2 triangleStripListProvokingVertexSelect:2.4+2 nonPerspectiveBarycentric:2.8
  perspectiveDivideDisable:2.9 clipMode:2.13+3 userClipDistanceClipTestEnableBitmask:2.16+8 guardbandClipTest:2.26
  viewportZClipTest:2.27 viewportXyClipTest:2.28 apiMode:2.30+1 clip:2.31 maximumVpIndex:3.0+4 forceZeroRtaIndex:3.5
  maximumPointWidth:3.6+11q3 minimumPointWidth:3.17+11q3
3DSTATE_SF 7813 8 7 7 frontWinding:1.0+1 viewportTransform:1.1 backFaceFillMode:1.3+2 frontFaceFillMode:1.5+2
  globalDepthOffsetEnablePoint:1.7 globalDepthOffsetEnableWireframe:1.8 globalDepthOffsetEnableSolid:1.9
  statistics:1.10 legacyGlobalDepthBias:1.11 depthBufferSurfaceFormat:1.12+3 multisampleRasterizationMode:2.8+2
  scissorRectangle:2.11 lineEndCapAntialiasingRegionWidth:2.16+2 lineWidth:2.18+10q7 cullMode:2.29+2 antialiasing:2.31
  pointWidth:3.0+11q3 pointWidthSource:3.11+1 vertexSubPixelPrecisionSelect:3.12+1 aaLineDistanceMode:3.14+1
  triangleFanProvokingVertexSelect:3.25+2 lineStripListProvokingVertexSelect:3.27+2
  triangleStripListProvokingVertexSelect:3.29+2 lastPixel:3.31 globalDepthOffsetConstant:4.0+32f
  globalDepthOffsetScale:5.0+32f globalDepthOffsetClamp:6.0+32f
3DSTATE_WM 7814 8 3 7 multisampleRasterizationMode:1.0+2 pointRasterizationRule:1.2+1 lineStipple:1.3
  polygonStipple:1.4 lineAntialiasingRegionWidth:1.6+2 lineEndCapAntialiasingRegionWidth:1.8+2
  pixelShaderUsesInputCoverageMask:1.10 barycentricInterpolationMode:1.11+6 positionZwInterpolationMode:1.17+2
  pixelShaderUsesSourceW:1.19 pixelShaderUsesSourceDepth:1.20 earlyDepthStencilControl:1.21+2
  pixelShaderComputedDepthMode:1.23+2 pixelShaderKillsPixel:1.25 legacyDiamondLineRasterization:1.26
  hierarchicalDepthBufferResolve:1.27 depthBufferResolve:1.28 threadDispatch:1.29 depthBufferClear:1.30
  statistics:1.31 multisampleDispatchMode:2.31+1
3DSTATE_CONSTANT_VS 7815 8 7 7 readLength:1.0+16*4/16 mocs:3.0+5 buffer:3.5+27a*4/32
3DSTATE_CONSTANT_GS 7816 8 7 7 readLength:1.0+16*4/16 mocs:3.0+5 buffer:3.5+27a*4/32
3DSTATE_CONSTANT_PS 7817 8 7 7 readLength:1.0+16*4/16 mocs:3.0+5 buffer:3.5+27a*4/32
3DSTATE_SAMPLE_MASK 7818 8 2 7 sampleMask:1.0+8
3DSTATE_CONSTANT_HS 7819 8 7 7 readLength:1.0+16*4/16 mocs:3.0+5 buffer:3.5+27a*4/32
3DSTATE_CONSTANT_DS 781a 8 7 7 readLength:1.0+16*4/16 mocs:3.0+5 buffer:3.5+27a*4/32
3DSTATE_HS 781b 8 7 7 maximumNumberOfThreads:1.0+7 softwareException:1.7 illegalOpcodeException:1.13
  floatingPointMode:1.16+1 bindingTableEntryCount:1.18+8 samplerCount:1.27+3 instanceCount:2.0+4 statistics:2.29
  enable:2.31 kernelStartPointer:3.6+26a perThreadScratchSpace:4.0+4 scratchSpaceBasePointer:4.10+22a
  vertexUrbEntryReadOffset:5.4+6 vertexUrbEntryReadLength:5.11+6 dispatchGrfStartRegisterForUrbData:5.19+5
  includeVertexHandles:5.24 vectorMask:5.26 singleProgramFlow:5.27 semaphoreHandle:6.0+12a
3DSTATE_TE 781c 8 4 7,9 te:1.0 teMode:1.1+2 teDomain:1.4+2 outputTopology:1.8+2 partitioning:1.12+2
  maximumTessellationFactorOdd:2.0+32f maximumTessellationFactorNotOdd:3.0+32f
3DSTATE_DS 781d 8 6 7 kernelStartPointer:1.6+26a softwareException:2.7 illegalOpcodeException:2.13
  floatingPointMode:2.16+1 bindingTableEntryCount:2.18+8 samplerCount:2.27+3 vectorMask:2.30
  singleDomainPointDispatch:2.31+1 perThreadScratchSpace:3.0+4 scratchSpaceBasePointer:3.10+22a
  patchUrbEntryReadOffset:4.4+6 patchUrbEntryReadLength:4.11+7 dispatchGrfStartRegisterForUrbData:4.20+5 enable:5.0
  dsCacheDisable:5.1 computeWCoordinate:5.2 statistics:5.10 maximumNumberOfThreads:5.25+7
3DSTATE_STREAMOUT 781e 8 3 7 soBufferEnable0:1.8 soBufferEnable1:1.9 soBufferEnable2:1.10 soBufferEnable3:1.11
  soStatistics:1.25 reorderMode:1.26+1 renderStreamSelect:1.27+2 renderingDisable:1.30 soFunction:1.31
  stream0VertexReadLength:2.0+5 stream0VertexReadOffset:2.5+1 stream1VertexReadLength:2.8+5
  stream1VertexReadOffset:2.13+1 stream2VertexReadLength:2.16+5 stream2VertexReadOffset:2.21+1
  stream3VertexReadLength:2.24+5 stream3VertexReadOffset:2.29+1
3DSTATE_SBE 781f 8 14 7 vertexUrbEntryReadOffset:1.4+6 vertexUrbEntryReadLength:1.11+5
  pointSpriteTextureCoordinateOrigin:1.20+1 attributeSwizzle:1.21 numberOfSfOutputAttributes:1.22+6
  attributeSwizzleControlMode:1.28+1 sourceAttribute:2.0+5*16/16 swizzleSelect:2.6+2*16/16 constantSource:2.9+2*16/16
  swizzleControlMode:2.11+1*16/16 componentOverrideX:2.12*16/16 componentOverrideY:2.13*16/16
  componentOverrideZ:2.14*16/16 componentOverrideW:2.15*16/16 pointSpriteTextureCoordinate:10.0+32
  constantInterpolation:11.0+32 attribute0WrapShortestEnables:12.0+4 attribute1WrapShortestEnables:12.4+4
  attribute2WrapShortestEnables:12.8+4 attribute3WrapShortestEnables:12.12+4 attribute4WrapShortestEnables:12.16+4
  attribute5WrapShortestEnables:12.20+4 attribute6WrapShortestEnables:12.24+4 attribute7WrapShortestEnables:12.28+4
  attribute8WrapShortestEnables:13.0+4 attribute9WrapShortestEnables:13.4+4 attribute10WrapShortestEnables:13.8+4
  attribute11WrapShortestEnables:13.12+4 attribute12WrapShortestEnables:13.16+4 attribute13WrapShortestEnables:13.20+4
  attribute14WrapShortestEnables:13.24+4 attribute15WrapShortestEnables:13.28+4
3DSTATE_PS 7820 8 8 7 kernelStartPointer0:1.6+26a softwareException:2.7 maskStackException:2.11
  illegalOpcodeException:2.13 roundingMode:2.14+2 floatingPointMode:2.16+1 bindingTableEntryCount:2.18+8
  denormalMode:2.26+1 samplerCount:2.27+3 vectorMask:2.30 singleProgramFlow:2.31 perThreadScratchSpace:3.0+4
  scratchSpaceBasePointer:3.10+22a 8PixelDispatch:4.0 16PixelDispatch:4.1 32PixelDispatch:4.2
  positionXyOffsetSelect:4.3+2 renderTargetResolve:4.6 dualSourceBlend:4.7 renderTargetFastClear:4.8
  oMaskPresentToRenderTarget:4.9 attribute:4.10 pushConstant:4.11 maximumNumberOfThreads:4.24+8
  dispatchGrfStartRegisterForConstantSetupData2:5.0+7 dispatchGrfStartRegisterForConstantSetupData1:5.8+7
  dispatchGrfStartRegisterForConstantSetupData0:5.16+7 kernelStartPointer1:6.6+26a kernelStartPointer2:7.6+26a
3DSTATE_VIEWPORT_STATE_POINTERS_SF_CLIP 7821 8 2 7,9 sfClipViewportPointer:1.6+26a
3DSTATE_VIEWPORT_STATE_POINTERS_CC 7823 8 2 7,9 ccViewportPointer:1.5+27a
3DSTATE_BLEND_STATE_POINTERS 7824 8 2 7 blendStatePointer:1.6+26a
3DSTATE_DEPTH_STENCIL_STATE_POINTERS 7825 8 2 7 pointerToDepthStencilState:1.6+26a
3DSTATE_BINDING_TABLE_POINTERS_VS 7826 8 2 7,9 pointerToVsBindingTable:1.5+11a
3DSTATE_BINDING_TABLE_POINTERS_HS 7827 8 2 7,9 pointerToHsBindingTable:1.5+11a
3DSTATE_BINDING_TABLE_POINTERS_DS 7828 8 2 7,9 pointerToDsBindingTable:1.5+11a
3DSTATE_BINDING_TABLE_POINTERS_GS 7829 8 2 7,9 pointerToGsBindingTable:1.5+11a
3DSTATE_BINDING_TABLE_POINTERS_PS 782a 8 2 7,9 pointerToPsBindingTable:1.5+11a
3DSTATE_SAMPLER_STATE_POINTERS_VS 782b 8 2 7,9 pointerToVsSamplerState:1.5+27a
3DSTATE_SAMPLER_STATE_POINTERS_HS 782c 8 2 7,9 pointerToHsSamplerState:1.5+27a
3DSTATE_SAMPLER_STATE_POINTERS_DS 782d 8 2 7,9 pointerToDsSamplerState:1.5+27a
3DSTATE_SAMPLER_STATE_POINTERS_GS 782e 8 2 7,9 pointerToGsSamplerState:1.5+27a
3DSTATE_SAMPLER_STATE_POINTERS_PS 782f 8 2 7,9 pointerToPsSamplerState:1.5+27a
3DSTATE_URB_VS 7830 8 2 7 vsNumberOfUrbEntries:1.0+16 vsUrbEntryAllocationSize:1.16+9 vsUrbStartingAddress:1.25+5
3DSTATE_URB_HS 7831 8 2 7 hsNumberOfUrbEntries:1.0+16 hsUrbEntryAllocationSize:1.16+9 hsUrbStartingAddress:1.25+5
3DSTATE_URB_DS 7832 8 2 7 dsNumberOfUrbEntries:1.0+16 dsUrbEntryAllocationSize:1.16+9 dsUrbStartingAddress:1.25+5
3DSTATE_URB_GS 7833 8 2 7 gsNumberOfUrbEntries:1.0+16 gsUrbEntryAllocationSize:1.16+9 gsUrbStartingAddress:1.25+5
3DSTATE_LINE_STIPPLE 7908 8 3 7,9 lineStipplePattern:1.0+16 currentStippleIndex:1.16+4 currentRepeatCounter:1.21+9
  modifyEnableCurrentRepeatCounterCurrentStippleIndex:1.31 lineStippleRepeatCount:2.0+9
  lineStippleInverseRepeatCount:2.15+17q16
3DSTATE_MULTISAMPLE 790d 8 4 7 numberOfMultisamples:1.1+3 pixelLocation:1.4+1 sample0YOffset:2.0+4q4
  sample0XOffset:2.4+4q4 sample1YOffset:2.8+4q4 sample1XOffset:2.12+4q4 sample2YOffset:2.16+4q4
  sample2XOffset:2.20+4q4 sample3YOffset:2.24+4q4 sample3XOffset:2.28+4q4 sample4YOffset:3.0+4q4
  sample4XOffset:3.4+4q4 sample5YOffset:3.8+4q4 sample5XOffset:3.12+4q4 sample6YOffset:3.16+4q4
  sample6XOffset:3.20+4q4 sample7YOffset:3.24+4q4 sample7XOffset:3.28+4q4
3DSTATE_PUSH_CONSTANT_ALLOC_VS 7912 8 2 7 constantBufferSize:1.0+5 constantBufferOffset:1.16+4
3DSTATE_PUSH_CONSTANT_ALLOC_HS 7913 8 2 7 constantBufferSize:1.0+5 constantBufferOffset:1.16+4
3DSTATE_PUSH_CONSTANT_ALLOC_DS 7914 8 2 7 constantBufferSize:1.0+5 constantBufferOffset:1.16+4
3DSTATE_PUSH_CONSTANT_ALLOC_GS 7915 8 2 7 constantBufferSize:1.0+5 constantBufferOffset:1.16+4
3DSTATE_PUSH_CONSTANT_ALLOC_PS 7916 8 2 7 constantBufferSize:1.0+5 constantBufferOffset:1.16+4
3DSTATE_SO_DECL_LIST 7917 9 0 7,9 streamToBufferSelects0:1.0+4 streamToBufferSelects1:1.4+4
  streamToBufferSelects2:1.8+4 streamToBufferSelects3:1.12+4 numEntries0:2.0+8 numEntries1:2.8+8 numEntries2:2.16+8
  numEntries3:2.24+8 stream0DeclComponentMask:3.0+4*0/64 stream0DeclRegisterIndex:3.4+6*0/64
  stream0DeclHoleFlag:3.11*0/64 stream0DeclOutputBufferSlot:3.12+2*0/64 stream1DeclComponentMask:3.16+4*0/64
  stream1DeclRegisterIndex:3.20+6*0/64 stream1DeclHoleFlag:3.27*0/64 stream1DeclOutputBufferSlot:3.28+2*0/64
  stream2DeclComponentMask:4.0+4*0/64 stream2DeclRegisterIndex:4.4+6*0/64 stream2DeclHoleFlag:4.11*0/64
  stream2DeclOutputBufferSlot:4.12+2*0/64 stream3DeclComponentMask:4.16+4*0/64 stream3DeclRegisterIndex:4.20+6*0/64
  stream3DeclHoleFlag:4.27*0/64 stream3DeclOutputBufferSlot:4.28+2*0/64
3DSTATE_SO_BUFFER 7918 8 4 7 surfacePitch:1.0+12 mocs:1.25+4 soBufferIndex:1.29+2 surfaceBaseAddress:2.2+30a
  surfaceEndAddress:3.2+30a
3DPRIMITIVE 7b00 8 7 7 predicate:0.8 indirectParameter:0.10 primitiveTopologyType:1.0+6=topology
  vertexAccessType:1.8+1 endOffset:1.9 vertexCountPerInstance:2.0+32 startVertexLocation:3.0+32 instanceCount:4.0+32
  startInstanceLocation:5.0+32 baseVertexLocation:6.0+32s
`;
